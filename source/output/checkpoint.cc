#include <hereditas/base/error.h>
#include <hereditas/base/mpi.h>
#include <hereditas/base/timing.h>
#include <hereditas/output/checkpoint.h>
#include <hereditas/output/files.h>

#include <fstream>

namespace hereditas
{
  namespace
  {
    constexpr std::string_view magic = "Hereditas checkpoint\n";

    bool
    is_set_in_code(const std::string &entry)
    {
      return entry.find(Checkpoint::set_in_code) != std::string::npos;
    }

    class Writer : public Archive
    {
    public:
      explicit Writer(OutputFile &file)
        : file(file)
      {
        write(magic);
      }

      bool
      loading() const override
      {
        return false;
      }

      std::uint32_t
      version() const override
      {
        return Checkpoint::format_version;
      }

      void
      finish()
      {
        std::uint32_t total = checksum;
        (*this)(total);
        file.flush(true);
      }

    private:
      void
      write(const std::string_view bytes)
      {
        checksum = add_to_checksum(checksum, bytes);
        file.write(bytes);
      }

      void
      transfer_bytes(void *data, const std::size_t size) override
      {
        write({static_cast<const char *>(data), size});
      }

      OutputFile &file;
      std::uint32_t checksum = 0;
    };

    /** Checks the whole file before anything is taken from it. */
    class Reader : public Archive
    {
    public:
      explicit Reader(const std::filesystem::path &path)
        : path(path)
        , file(path, std::ios::binary)
      {
        std::error_code error;
        const std::uintmax_t size = std::filesystem::file_size(path, error);
        if (error || !file)
          refuse("cannot be read");
        std::string buffer(magic.size(), ' ');
        if (!file.read(buffer.data(), static_cast<std::streamsize>(buffer.size())) ||
            buffer != magic || size < magic.size() + 2 * sizeof(std::uint32_t))
          refuse("is damaged, or is not a checkpoint");
        std::uint32_t checksum = 0, stored_checksum = 0;
        (*this)(stored_version);
        if (stored_version > Checkpoint::format_version)
          refuse("has the format version " + std::to_string(stored_version) +
                 ", so it is damaged or from a later release");

        file.seekg(0);
        for (std::uintmax_t left = size - sizeof(checksum); left > 0; left -= buffer.size())
          {
            buffer.resize(std::min<std::uintmax_t>(left, 1U << 20U));
            Reader::transfer_bytes(buffer.data(), buffer.size());
            checksum = add_to_checksum(checksum, buffer);
          }
        (*this)(stored_checksum);
        if (checksum != stored_checksum)
          refuse("is damaged: its checksum is wrong");
        file.seekg(magic.size() + sizeof(stored_version));
      }

      bool
      loading() const override
      {
        return true;
      }

      std::uint32_t
      version() const override
      {
        return stored_version;
      }

      [[noreturn]] void
      refuse(const std::string &cause) const
      {
        throw InputError(path.string(),
                         "this checkpoint " + cause +
                           ". It was left as it is; without --resume the run starts afresh");
      }

    private:
      void
      transfer_bytes(void *data, const std::size_t size) override
      {
        if (size > 0 && !file.read(static_cast<char *>(data), static_cast<std::streamsize>(size)))
          refuse("is damaged: it ends too early");
      }

      std::filesystem::path path;
      std::ifstream file;
      std::uint32_t stored_version = 0;
    };

    /** What tells one checkpoint, and one problem, from another. */
    struct Header
    {
      Header(const Problem &problem, const std::uint64_t generation, const std::uint32_t version)
        : generation(generation)
      {
        for (const auto &[entry, value] : problem.signature)
          if (version >= 3 || !is_set_in_code(entry))
            signature.insert(signature.end(), {entry, value});
        if (!problem.mesh.file.empty())
          signature.insert(
            signature.end(),
            {"Mesh/File", std::to_string(add_to_checksum(0, read_file(problem.mesh.file)))});
      }

      void
      serialize(Archive &archive)
      {
        archive(n_ranks, rank, generation, signature);
      }

      /** An entry of this header to which @p other gives another value or none. */
      std::optional<std::string>
      difference(const Header &other) const
      {
        std::map<std::string, std::string> values;
        for (std::size_t i = 0; i + 1 < other.signature.size(); i += 2)
          values[other.signature[i]] = other.signature[i + 1];
        for (std::size_t i = 0; i + 1 < signature.size(); i += 2)
          if (values.count(signature[i]) == 0 || values[signature[i]] != signature[i + 1])
            return signature[i];
        return std::nullopt;
      }

      std::uint32_t n_ranks = mpi::size();
      std::uint32_t rank = mpi::rank();
      std::uint64_t generation;

      /** Entries and their values, in turn. */
      std::vector<std::string> signature;
    };

    /** Returns the generation. */
    std::uint64_t
    read_header(Reader &reader, const Problem &problem)
    {
      const Header expected(problem, 0, reader.version());
      Header stored = expected;
      reader(stored);
      if (stored.n_ranks != expected.n_ranks)
        reader.refuse("was written by " + std::to_string(stored.n_ranks) +
                      " MPI rank(s) and cannot be resumed on " + std::to_string(expected.n_ranks));
      for (const std::optional<std::string> &entry :
           {stored.difference(expected), expected.difference(stored)})
        if (entry)
          reader.refuse("belongs to another problem: " + *entry + " differs");
      if (stored.rank != expected.rank)
        reader.refuse("belongs to another rank");
      return stored.generation;
    }
  } // namespace

  Checkpoint::Checkpoint(const Problem &problem)
    : problem(problem)
  {
  }

  std::filesystem::path
  Checkpoint::file_of(const unsigned int rank) const
  {
    return problem.output.directory / (rank == 0 ? "checkpoint.bin" :
                                                   "checkpoint-" + std::to_string(generation) +
                                                     "." + std::to_string(rank) + ".bin");
  }

  bool
  Checkpoint::exists() const
  {
    std::error_code error;
    return mpi::max(std::filesystem::exists(file_of(0), error) ? 1. : 0.) > 0.;
  }

  void
  Checkpoint::save(const State &state)
  {
    const Stopwatch stopwatch(Activity::output);
    const std::filesystem::path previous = file_of(mpi::rank());
    ++generation;
    for (const bool turn_of_root : {false, true})
      mpi::together([&] {
        if (mpi::is_root() != turn_of_root)
          return;
        replace_file(file_of(mpi::rank()), [&](OutputFile &file) {
          Writer writer(file);
          std::uint32_t version = format_version;
          Header header(problem, generation, version);
          writer(version, header);
          state(writer);
          writer.finish();
        });
        sync_to_disk(problem.output.directory);
      });
    if (std::error_code error; !mpi::is_root())
      std::filesystem::remove(previous, error);
  }

  void
  Checkpoint::load(const State &state, Log &log)
  {
    std::optional<Reader> reader;
    mpi::on_root([&] { generation = read_header(reader.emplace(file_of(0)), problem); });
    generation = static_cast<std::uint64_t>(mpi::max(static_cast<double>(generation)));
    mpi::together([&] {
      if (!mpi::is_root() &&
          read_header(reader.emplace(file_of(mpi::rank())), problem) != generation)
        reader->refuse("does not belong to checkpoint.bin");
    });
    state(*reader);
    if (reader->version() < 3 &&
        std::any_of(problem.signature.begin(), problem.signature.end(),
                    [](const auto &entry) { return is_set_in_code(entry.first); }))
      log.warn(file_of(0).string() +
               ": the problem was changed in code, and a checkpoint of release 1.0 does not tell "
               "whether the stopped run had the same changes; if not, solve it afresh");
  }

  void
  Checkpoint::remove() const
  {
    mpi::on_root([&] {
      remove_files(problem.output.directory, [](const std::string &name) {
        return fits(name, "checkpoint.bin") || fits(name, "checkpoint-#.#.bin");
      });
    });
  }
} // namespace hereditas
