#pragma once

#include <hereditas/time/point_past.h>
#include <hereditas/time/system.h>

namespace hereditas
{
  /** The parts of the equations that the cell loop evaluates, and their exact derivatives. */
  class NonlinearTerms
  {
  public:
    /** Throws InputError for a combination that is not supported. */
    NonlinearTerms(const Space &space, const System &system, const Subspace &subspace);

    bool
    empty() const
    {
      return parts.empty();
    }

    /** Creates the pasts of the point atoms, anew if there are some. */
    void
    start_point_pasts(const Past &fields, const TimeSettings &settings);

    /** In the order in which they must be evaluated. */
    std::vector<PointPast *>
    point_pasts() const;

    /** Takes the atoms from the @p readings, as AtomValues::update(), and evaluates the points. */
    void
    update(const Readings &readings, double time, bool all);

    /** Those of the last update, in the domain. */
    const Inputs &
    inputs() const
    {
      return sites.front().inputs;
    }

    /** The largest of the PointPast::errors_from_time(). */
    std::vector<double>
    errors_from_time(double time, unsigned int degree);

    void
    load(double time, OwnedVector &result) const;

    /** Whether the load depends on the trial level. */
    bool
    is_implicit(const Readings &readings) const;

    /** Whether it is more than a source in one field, so that iteration needs its derivative. */
    bool
    is_stiff() const
    {
      return stiff;
    }

    /** Whether a root gives it an unbounded slope. */
    bool
    is_steep() const
    {
      return steep;
    }

    /** The weight of each reading in the trial level, and what counts as no change in each field.
     */
    struct Variation
    {
      std::vector<double> weights;
      std::vector<double> resolutions;
    };

    /** The derivative of the source of a @p field by its own trial values, without its rates. */
    Expression
    own_slope(std::size_t field, Variation variation) const;

    /** Adds the derivative of minus the load. The @p change may alter a reaction in the domain. */
    void
    add_jacobian(double time,
                 const Variation &variation,
                 SparseMatrix &matrix,
                 const std::function<Expression(const Expression &)> &change = {}) const;

  private:
    /** The domain or a part of the boundary, with the point atoms that are needed there. */
    struct Site
    {
      const CellLoop *points;
      std::vector<const PointAtom *> atoms;
      std::vector<std::unique_ptr<PointPast>> pasts;
      Inputs inputs;
    };

    /** One integral on the right-hand side of a field's equation. */
    struct Part
    {
      std::size_t field;
      std::size_t site;
      const Assembler *assembler;
      Density density;
      Expression divergence;
    };

    std::vector<std::size_t>
    make_parts(const System &system);

    /** Lists the point atoms that the @p formulas need at a @p site, and adds their integrands. */
    void
    add_point_atoms(std::vector<Expression> &formulas, Site &site) const;

    /** The derivative of a @p formula by an @p atom, also through the point atoms. */
    Expression
    slope(const Expression &formula, const Atom &atom, const Site &site, const Variation &) const;

    Form
    linearized(const Part &part, std::size_t field, const Variation &variation) const;

    const Space &space;
    std::vector<std::unique_ptr<Assembler>> interiors;
    std::vector<Site> sites;
    std::vector<Part> parts;
    bool stiff = false;
    bool steep = false;

    /** The values of the solution at which a root vanishes. */
    std::vector<double> zeros;

    AtomValues atoms;
  };
} // namespace hereditas
