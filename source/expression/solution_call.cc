#include "solution_call.h"

#include <algorithm>
#include <cassert>

namespace hereditas::symbolic
{
  namespace
  {
    /** The tokens of one argument, with each group in brackets joined to one. */
    using Words = std::vector<std::string>;

    struct Call
    {
      std::vector<Words> arguments{1};

      /** The last argument that uses t. */
      std::optional<std::size_t> time;

      bool uses_solution = false;
    };

    Call
    split_call(const std::vector<Token> &tokens, const std::size_t name)
    {
      Call call;
      int depth = 0;
      for (std::size_t i = name + 2; tokens[i].kind != Token::Kind::end; ++i)
        {
          const std::string &text = tokens[i].text;
          if (depth == 0 && text == ")")
            break;
          if (depth > 0)
            call.arguments.back().back() += text;
          else if (text == ",")
            call.arguments.emplace_back();
          else
            call.arguments.back().push_back(text);
          depth += (text == "(") - (text == ")");
          if (text == "t")
            call.time = call.arguments.size() - 1;
          call.uses_solution |= text == tokens[name].text;
        }
      return call;
    }

    std::string
    lag_of(const Words &time)
    {
      const auto is_sign = [](const std::string &word) { return word == "+" || word == "-"; };
      const bool is_difference = time.size() > 2 && time[0] == "t" && time[1] == "-" &&
                                 std::none_of(time.begin() + 2, time.end(), is_sign);
      std::string text;
      for (std::size_t i = is_difference ? 2 : 0; i < time.size(); ++i)
        text += is_sign(time[i]) ? " " + time[i] + " " : time[i];
      return is_difference ? text : "t - (" + text + ")";
    }
  } // namespace

  std::optional<std::string>
  advice_on_solution_call(const std::vector<Token> &tokens, const std::size_t name)
  {
    assert(tokens.at(name + 1).text == "(" && "the name is followed by a bracket");
    const Call call = split_call(tokens, name);
    const std::string &word = tokens[name].text;
    if (call.uses_solution ||
        (!call.time && call.arguments.size() == 1 && call.arguments[0] != Words{"x"}))
      return std::nullopt;

    const std::string fault = "'" + word + "' takes no arguments";
    if (word != "u" || !call.time || call.arguments[*call.time] == Words{"t"})
      return fault + ": it is always read at the present position; write " + word + " alone";
    return fault + "; for its value at an earlier time, add 'subsection Delay 1' with 'set Lag = " +
           lag_of(call.arguments[*call.time]) + "' to Equation, and write u_delay1 in the Source";
  }
} // namespace hereditas::symbolic
