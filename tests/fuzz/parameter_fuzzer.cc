// A libFuzzer target for the reader of parameter files. Compile it with source/base, source/input
// and source/expression, using clang++ -std=c++17 -Iinclude -fsanitize=fuzzer,address,undefined and
// the include folders and library of deal.II. Start it on a copy of the files in prm/.

#include <hereditas/base/error.h>
#include <hereditas/input/describe.h>
#include <hereditas/input/read_problem.h>

#include <algorithm>
#include <cstdint>

#include "../../source/input/statements.h"
#include "../input/scratch_folder.h"

namespace
{
  using namespace hereditas;

  /** Only a name with a separator can lead to a file outside the folder of the including file. */
  bool
  may_leave_folder(const input::Statement &statement)
  {
    return statement.keyword == input::Keyword::include &&
           statement.argument.find_first_of("/\\") != std::string::npos;
  }

  std::optional<Problem>
  read_confined(const std::string &bytes)
  {
    static const reading::Folder folder;
    static const std::filesystem::path file = [] {
      folder.write("mesh.msh", "");
      folder.write("time.prm", "subsection Time\n set End time = 2\nend\n");
      return folder.write("case.prm", "");
    }();
    try
      {
        const std::vector<input::Statement> statements = input::split_statements(bytes, "");
        if (std::none_of(statements.begin(), statements.end(), may_leave_folder))
          return parse_problem(bytes, {}, file);
      }
    catch (const InputError &)
      {
        // A refusal is a right answer. Any other exception ends the run.
      }
    return std::nullopt;
  }
} // namespace

extern "C" int
LLVMFuzzerTestOneInput(const std::uint8_t *data, const std::size_t size)
{
  if (const std::optional<Problem> problem = read_confined({data, data + size}))
    {
      describe(*problem);
      warnings(*problem);
      const Problem repeated = parse_problem(problem->used_parameters);
      if (repeated.signature != problem->signature ||
          repeated.used_parameters != problem->used_parameters)
        std::abort();
    }
  return 0;
}
