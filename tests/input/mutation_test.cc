#include <hereditas/input/describe.h>

#include <random>

#include "reading.h"

namespace hereditas::reading
{
  namespace
  {
    std::string
    mutated(std::string text, std::mt19937 &random)
    {
      static const std::vector<std::string> pieces{"\n",
                                                   "\\\n",
                                                   "#",
                                                   "\"",
                                                   "=",
                                                   ",",
                                                   ";",
                                                   "(",
                                                   ")",
                                                   "-",
                                                   "0",
                                                   "9",
                                                   "e308",
                                                   "e-320",
                                                   "/0",
                                                   "*t",
                                                   "*x",
                                                   "\u2212",
                                                   "\u00A0",
                                                   "\xFF",
                                                   "end\n",
                                                   " auto ",
                                                   "subsection Delay 2\n"};
      const std::size_t at = random() % text.size(), length = 1 + random() % 12;
      switch (random() % 5)
        {
          case 0:
            return text.erase(at, length);
          case 1:
            return text.insert(at, text.substr(random() % text.size(), length));
          case 2:
            return text.replace(at, 1, 1, static_cast<char>(random()));
          case 3:
            return text.insert(at, pieces[random() % pieces.size()]);
          default:
            // At the end of a line a piece tends to change the value rather than break the syntax.
            return text.insert(std::min(text.find('\n', at), text.size()),
                               pieces[random() % pieces.size()]);
        }
    }

    TEST(ParameterMutations, AreRefusedWithTheirPlaceOrCanBeRepeated)
    {
      std::mt19937 random(20240229);
      unsigned int n_accepted = 0;
      for (unsigned int trial = 0; trial < 3000; ++trial)
        {
          std::string text = sample;
          for (unsigned int i = 0; i <= trial % 3; ++i)
            text = mutated(text, random);
          SCOPED_TRACE(text);

          Problem problem;
          try
            {
              problem = parse_problem(text);
            }
          catch (const InputError &error)
            {
              ASSERT_EQ(std::string(error.what()).rfind("problem.prm:", 0), 0u) << error.what();
              continue;
            }
          ++n_accepted;
          warnings(problem);
          const Problem repeated = parse_problem(problem.used_parameters);
          ASSERT_EQ(repeated.signature, problem.signature);
          ASSERT_EQ(describe(repeated), describe(problem));
          ASSERT_EQ(problem.output.times.back(), problem.time.end_time);
        }
      EXPECT_GT(n_accepted, 100u);
    }
  } // namespace
} // namespace hereditas::reading
