#include "statements.h"

#include <hereditas/base/error.h>
#include <hereditas/input/encoding.h>

#include <map>
#include <sstream>

#include "text.h"

namespace hereditas::input
{
  namespace
  {
    Statement
    parse_statement(const std::string &line, const std::string &location)
    {
      static const std::map<std::string, Keyword> keywords{{"set", Keyword::set},
                                                           {"subsection", Keyword::subsection},
                                                           {"end", Keyword::end},
                                                           {"include", Keyword::include}};
      const std::string word = line.substr(0, line.find(' '));
      const std::string argument = trimmed(line.substr(word.size()));
      const auto keyword = keywords.find(folded(word));
      if (keyword == keywords.end())
        {
          if (line.front() == '$')
            throw InputError(location, "this looks like a Gmsh mesh; name it in Mesh/File of a "
                                       "parameter file");
          if (line.find('=') != std::string::npos)
            throw InputError(location, in_quotes(line) + " does not start with 'set'");
          std::vector<std::string> words;
          words.reserve(keywords.size());
          for (const auto &known : keywords)
            words.push_back(known.first);
          throw InputError(location,
                           "unknown keyword " + in_quotes(word) + suggestion(word, words));
        }

      if (keyword->second == Keyword::end && !argument.empty())
        throw InputError(location, "'end' stands alone, but here " + in_quotes(argument) +
                                     " follows; is 'set' missing, or the '#' of a comment?");
      if (keyword->second != Keyword::end && argument.empty())
        throw InputError(location, "a name must follow '" + keyword->first + "'");
      return {keyword->second, argument, location};
    }
  } // namespace

  std::vector<Statement>
  split_statements(const std::string &bytes, const std::string &file)
  {
    std::vector<Statement> statements;
    std::istringstream stream(decode(bytes, file));
    std::size_t n_lines = 0;
    for (std::string line; std::getline(stream, line);)
      {
        const std::size_t first_line = ++n_lines;
        std::string whole = without_comment(line);
        while (!whole.empty() && whole.back() == '\\')
          {
            whole.pop_back();
            if (!std::getline(stream, line))
              break;
            ++n_lines;
            whole += without_comment(line);
          }
        whole = trimmed(whole);
        if (!whole.empty())
          statements.push_back(parse_statement(whole, file + ":" + std::to_string(first_line)));
      }
    return statements;
  }
} // namespace hereditas::input
