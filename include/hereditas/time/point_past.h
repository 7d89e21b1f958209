#pragma once

#include <hereditas/time/readings.h>

namespace hereditas
{
  /**
   * The past of a point atom's integrand at the points of one loop, and the atom's reading of it.
   * Its levels keep in step with those of the fields.
   */
  class PointPast
  {
  public:
    /** Its first level is zero until restart() is called. The @p fields give its history. */
    PointPast(const Space &space,
              const PointAtom &atom,
              const CellLoop &points,
              const Past &fields,
              const TimeSettings &settings);

    /** Adds a trial level, with the polynomial of the given @p degree, and reads the past. */
    void
    begin(const Instant &end, unsigned int degree, Readings::Rates rates);

    /** Computes the trial level from the @p inputs, and adds the atom to them. */
    void
    evaluate(double time, Inputs &inputs);

    /**
     * Entry j, up to @p degree, is how far the integrand is from its prediction of degree j because
     * it uses t itself, as a share of its size. Its atoms are held as they are in the @p inputs.
     */
    std::vector<double>
    errors_from_time(double time, const Inputs &inputs, unsigned int degree);

    void
    accept();
    void
    reject();

    /** Takes the last trial, rejected and read with these @p rates, for the level after a jump. */
    void
    restart(double time, Readings::Rates rates);

    /** Of the trial level in the atom. */
    double
    weight() const
    {
      return trial_weight;
    }

    /** See Term::method(). */
    std::string
    method() const
    {
      return term->method();
    }

    std::size_t
    stored_vectors() const;

    void
    serialize(Archive &archive);

    const Variable variable;
    const Expression integrand;

    /** Whether the integrand needs a step to have a value, since it holds a rate. */
    const bool reads_rates;

  private:
    std::shared_ptr<const Prehistory>
    make_prehistory(const Space &space, const Past &fields, const TimeSettings &settings) const;

    const Reading &reading;
    const CellLoop &points;
    const Layout layout;
    std::shared_ptr<const Prehistory> prehistory;
    Past levels;
    std::unique_ptr<Term> term;

    /** Of the integrand, as far as errors_from_time() has seen it. */
    double peak = 0.;

    OwnedVector *trial = nullptr;
    double trial_weight = 0.;
    OwnedVector last_trial, known, value;
  };
} // namespace hereditas
