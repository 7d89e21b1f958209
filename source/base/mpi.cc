#include <hereditas/base/error.h>
#include <hereditas/base/launcher.h>
#include <hereditas/base/memory_limit.h>
#include <hereditas/base/mpi.h>

#include <deal.II/base/mpi.h>

#include <algorithm>
#include <chrono>
#include <cstdlib>
#include <iostream>
#include <memory>
#include <numeric>
#include <thread>

namespace hereditas::mpi
{
  namespace
  {
    std::unique_ptr<dealii::Utilities::MPI::MPI_InitFinalize> libraries;
    unsigned int this_rank = 0;
    unsigned int n_ranks = 1;

    /** Failing ranks meet here, apart from the operations that the others may be stuck in. */
    MPI_Comm failures = MPI_COMM_NULL;

    double
    reduce(double value, MPI_Op operation)
    {
      if (n_ranks > 1)
        MPI_Allreduce(MPI_IN_PLACE, &value, 1, MPI_DOUBLE, operation, MPI_COMM_WORLD);
      return value;
    }

    bool
    all_ranks_fail()
    {
      MPI_Request request = MPI_REQUEST_NULL;
      MPI_Ibarrier(failures, &request);
      // Higher ranks wait longer, so that the lowest failing one speaks and ends the others.
      const unsigned int patience = 500 + 20 * std::min(this_rank, 100U);
      int arrived = 0;
      for (unsigned int i = 0; i < patience && arrived == 0; ++i)
        {
          std::this_thread::sleep_for(std::chrono::milliseconds(10));
          MPI_Test(&request, &arrived, MPI_STATUS_IGNORE);
        }
      return arrived != 0;
    }
  } // namespace

  Session::Session()
  {
    if (launcher::offers_mpi())
      start();
  }

  Session::~Session()
  {
    if (failures != MPI_COMM_NULL)
      MPI_Comm_free(&failures);
    libraries.reset();
  }

  void
  start()
  {
    int initialized = 0;
    MPI_Initialized(&initialized);
    if (initialized == 0)
      {
        // Open MPI crashes, or blames its installation, if it cannot map its components.
        require_address_space(100 << 20, "starting MPI");
        if (!launcher::offers_mpi())
          {
            // Alone, Open MPI would otherwise start a daemon and search for networks.
            setenv("OMPI_MCA_ess_singleton_isolated", "1", 0);
            setenv("OMPI_MCA_pml", "ob1", 0);
            setenv("OMPI_MCA_btl", "self", 0);
          }
        // PETSc, which deal.II starts too, must neither read our command line nor take our signals.
        static std::string name = "hereditas", option = "-no_signal_handler";
        static std::array<char *, 3> arguments = {name.data(), option.data(), nullptr};
        int argc = 2;
        char **argv = arguments.data();
        // As the one task of an srun, Open MPI would look for a PMI that is not there, and abort.
        const char *nodes = launcher::offers_mpi() ? nullptr : std::getenv("SLURM_NODELIST");
        const std::string hidden_nodes = nodes == nullptr ? "" : nodes;
        if (!hidden_nodes.empty())
          unsetenv("SLURM_NODELIST");
        libraries = std::make_unique<dealii::Utilities::MPI::MPI_InitFinalize>(argc, argv, 1);
        if (!hidden_nodes.empty())
          setenv("SLURM_NODELIST", hidden_nodes.c_str(), 0);
      }
    if (failures == MPI_COMM_NULL)
      MPI_Comm_dup(MPI_COMM_WORLD, &failures);
    this_rank = dealii::Utilities::MPI::this_mpi_process(MPI_COMM_WORLD);
    n_ranks = dealii::Utilities::MPI::n_mpi_processes(MPI_COMM_WORLD);
  }

  unsigned int
  rank()
  {
    return this_rank;
  }

  unsigned int
  size()
  {
    return n_ranks;
  }

  void
  sum(double *values, const std::size_t n)
  {
    if (n_ranks > 1)
      MPI_Allreduce(MPI_IN_PLACE, values, static_cast<int>(n), MPI_DOUBLE, MPI_SUM, MPI_COMM_WORLD);
  }

  double
  sum(const double value)
  {
    return reduce(value, MPI_SUM);
  }

  double
  max(const double value)
  {
    return reduce(value, MPI_MAX);
  }

  double
  min(const double value)
  {
    return reduce(value, MPI_MIN);
  }

  template <typename Value>
  std::vector<Value>
  concatenate(const std::vector<Value> &values)
  {
    if (n_ranks == 1)
      return values;
    const int count = static_cast<int>(values.size());
    std::vector<int> counts(n_ranks);
    MPI_Allgather(&count, 1, MPI_INT, counts.data(), 1, MPI_INT, MPI_COMM_WORLD);
    std::vector<int> offsets(n_ranks + 1, 0);
    std::partial_sum(counts.begin(), counts.end(), offsets.begin() + 1);

    std::vector<Value> result(offsets.back());
    MPI_Datatype type = std::is_same_v<Value, double> ? MPI_DOUBLE :
                        std::is_same_v<Value, int>    ? MPI_INT :
                                                        MPI_CHAR;
    MPI_Allgatherv(values.data(), count, type, result.data(), counts.data(), offsets.data(), type,
                   MPI_COMM_WORLD);
    return result;
  }

  template std::vector<char>
  concatenate(const std::vector<char> &);
  template std::vector<int>
  concatenate(const std::vector<int> &);
  template std::vector<double>
  concatenate(const std::vector<double> &);

  void
  together(const std::function<void()> &work)
  {
    if (n_ranks == 1)
      return work();

    // The first letter tells the type of the error.
    std::string failure;
    try
      {
        work();
      }
    catch (const InputError &error)
      {
        failure = std::string("I") + error.what();
      }
    catch (const FormulaError &error)
      {
        failure = std::string("F") + error.what();
      }
    catch (const RunError &error)
      {
        failure = std::string("R") + error.what();
      }

    const double first = min(failure.empty() ? n_ranks : this_rank);
    if (first == n_ranks)
      return;
    if (first != this_rank)
      failure.clear();
    const std::vector<char> shared = concatenate(std::vector<char>(failure.begin(), failure.end()));
    const std::string message(shared.begin() + 1, shared.end());
    if (shared.front() == 'I')
      throw InputError(message);
    if (shared.front() == 'F')
      throw FormulaError(message);
    throw RunError(message);
  }

  void
  on_root(const std::function<void()> &work)
  {
    together([&] {
      if (is_root())
        work();
    });
  }

  void
  report_failure(const std::string &message, const int status)
  {
    const bool shared = n_ranks == 1 || all_ranks_fail();
    if (is_root() || !shared)
      std::cerr << message << std::endl;
    if (!shared)
      MPI_Abort(MPI_COMM_WORLD, status);
    // The launcher kills all ranks when the first one fails: let the message out before.
    if (n_ranks > 1)
      MPI_Barrier(failures);
  }
} // namespace hereditas::mpi
