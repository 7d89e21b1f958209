#include "gmsh_sections.h"

#include <hereditas/base/format.h>

#include <algorithm>
#include <cstdlib>

// The formats are specified in the chapter "Gmsh file formats" of the Gmsh reference manual.

namespace hereditas::gmsh
{
  namespace
  {
    const std::string how_to_save =
      "Save the mesh with 'gmsh -format msh41' or 'gmsh -format msh22'";

    /** Versions 2.0 to 2.2 differ only in sections and tags that are skipped. */
    enum class Version
    {
      v2,
      v4_0,
      v4_1
    };

    class SectionReader
    {
    public:
      explicit SectionReader(Scanner &scanner)
        : scanner(scanner)
      {
      }

      Contents
      read() &&
      {
        read_format();
        for (std::string_view header = scanner.word(); !header.empty(); header = scanner.word())
          {
            if (header.front() != '$')
              scanner.fail_expecting("a section such as $Nodes");

            const std::string name(header.substr(1));
            if (name == "Periodic" && scanner.peek() != "0")
              contents.has_periodic_links = true;
            if (read_section(name))
              scanner.expect("$End" + name);
            else
              scanner.skip_past("$End" + name);
          }
        return std::move(contents);
      }

    private:
      void
      read_format()
      {
        std::string_view header = scanner.word();
        for (; header == "$Comments"; header = scanner.word())
          scanner.skip_past("$EndComments");
        if (header == "$NOD" || header == "$NOE")
          scanner.fail_at(scanner.position(),
                          "this is format 1 of Gmsh (msh1), which cannot be read. " + how_to_save);
        if (header != "$MeshFormat")
          scanner.fail_at(scanner.position(),
                          "this is not a Gmsh mesh, which starts with $MeshFormat. " + how_to_save);

        const double number = scanner.real();
        if (number == 2. || number == 2.1 || number == 2.2)
          version = Version::v2;
        else if (number == 4.)
          version = Version::v4_0;
        else if (number != 4.1)
          scanner.fail_at(scanner.position(), "this is format " + rounded_text(number) +
                                                " of Gmsh, which cannot be read. " + how_to_save);

        const bool binary = scanner.integer() != 0;
        const int data_size = scanner.integer();
        if (binary && data_size != 8 && (version != Version::v4_1 || data_size != 4))
          scanner.fail_expecting("the data size 8");
        if (binary)
          scanner.switch_to_binary(version == Version::v2 ? 4 : data_size);
        scanner.expect("$EndMeshFormat");
      }

      /** False if the section is of no interest. */
      bool
      read_section(const std::string &name)
      {
        const bool version_2 = version == Version::v2;
        if (name == "Nodes" || name == "ParametricNodes")
          {
            version_2 ? read_node_list(name != "Nodes") : read_node_blocks();
            sort_node_tags();
          }
        else if (name == "Elements")
          version_2 ? read_element_list() : read_element_blocks();
        else if (!version_2 && (name == "Entities" || name == "PartitionedEntities"))
          read_entities(name != "Entities");
        else
          return false;
        return true;
      }

      void
      skip_integers(std::uint64_t count)
      {
        while (count-- > 0)
          scanner.integer();
      }

      /** A tag of a node or element, or a count of partitions. Version 4.1 widened these. */
      std::uint64_t
      read_unsigned()
      {
        if (version != Version::v4_0)
          return scanner.size();
        const int value = scanner.integer();
        if (value < 0)
          scanner.fail_expecting("a number that is not negative");
        return value;
      }

      int
      read_dimension()
      {
        const int dimension = scanner.integer();
        if (dimension < 0 || dimension > 3)
          scanner.fail_expecting("a dimension from 0 to 3");
        return dimension;
      }

      /** The dimension and tag of the entity that a block belongs to. */
      std::pair<int, int>
      read_block_entity()
      {
        if (version == Version::v4_1)
          return {read_dimension(), scanner.integer()};
        const int tag = scanner.integer();
        return {read_dimension(), tag};
      }

      void
      read_entity(const int dimension, const bool partitioned, const bool several_partitions)
      {
        Groups &groups = contents.groups[{dimension, scanner.integer()}];
        bool is_cut = false;
        if (partitioned)
          {
            is_cut = scanner.integer() != dimension;
            skip_integers(1); // parent
            for (std::uint64_t n = read_unsigned(); n > 0; --n)
              if (const int partition = scanner.integer(); several_partitions)
                contents.partitions[dimension].insert(partition);
          }
        scanner.skip_reals(dimension == 0 && version == Version::v4_1 ? 3 : 6);
        // A cut between two partitions repeats the tags of what it cuts, and is no boundary.
        for (std::uint64_t n = scanner.size(); n > 0; --n)
          if (const int tag = scanner.integer(); !is_cut)
            add_group(groups, tag);
        if (dimension > 0)
          skip_integers(scanner.size()); // bounding entities
      }

      void
      read_entities(const bool partitioned)
      {
        scanner.begin_data();
        const bool several_partitions = partitioned && read_unsigned() > 1;
        if (partitioned)
          skip_integers(2 * read_unsigned()); // ghost entities

        const std::array<std::uint64_t, 4> counts{
          {scanner.size(), scanner.size(), scanner.size(), scanner.size()}};
        for (int dimension = 0; dimension <= 3; ++dimension)
          for (std::uint64_t i = 0; i < counts[dimension]; ++i)
            read_entity(dimension, partitioned, several_partitions);
      }

      /** The number of blocks. The other numbers of the header are redundant. */
      std::uint64_t
      read_block_count()
      {
        scanner.begin_data();
        const std::uint64_t n_blocks = scanner.size();
        for (int i = 0; i < (version == Version::v4_0 ? 1 : 3); ++i)
          scanner.size();
        return n_blocks;
      }

      void
      read_node_tag()
      {
        node_tags.emplace_back(read_unsigned(), node_tags.size());
      }

      void
      read_coordinates()
      {
        contents.nodes.push_back({{scanner.real(), scanner.real(), scanner.real()}});
      }

      void
      read_node_list(const bool parametric)
      {
        const std::uint64_t n_nodes = scanner.text_size();
        scanner.begin_data();
        for (std::uint64_t i = 0; i < n_nodes; ++i)
          {
            read_node_tag();
            read_coordinates();
            if (parametric)
              {
                const int dimension = read_dimension();
                skip_integers(1); // entity
                scanner.skip_reals(dimension < 3 ? dimension : 0);
              }
          }
      }

      void
      read_node_blocks()
      {
        for (std::uint64_t n_blocks = read_block_count(); n_blocks > 0; --n_blocks)
          {
            const int dimension = read_block_entity().first;
            const bool parametric = scanner.integer() != 0;
            const std::uint64_t n_nodes = scanner.size();
            if (version == Version::v4_1)
              for (std::uint64_t i = 0; i < n_nodes; ++i)
                read_node_tag();
            for (std::uint64_t i = 0; i < n_nodes; ++i)
              {
                if (version == Version::v4_0)
                  read_node_tag();
                read_coordinates();
                scanner.skip_reals(parametric ? dimension : 0);
              }
          }
      }

      void
      sort_node_tags()
      {
        std::sort(node_tags.begin(), node_tags.end());
        for (std::size_t i = 1; i < node_tags.size(); ++i)
          if (node_tags[i].first == node_tags[i - 1].first)
            scanner.fail("node " + std::to_string(node_tags[i].first) +
                         " is defined twice. Save the mesh again");
      }

      unsigned int
      read_node_index()
      {
        const std::uint64_t tag = read_unsigned();

        // Tags are usually 1, 2, 3, ...
        if (tag - 1 < node_tags.size() && node_tags[tag - 1].first == tag)
          return node_tags[tag - 1].second;

        const auto found = std::lower_bound(node_tags.begin(), node_tags.end(), std::pair(tag, 0U));
        if (found == node_tags.end() || found->first != tag)
          scanner.fail_expecting("a node that $Nodes lists");
        return found->second;
      }

      const Shape &
      read_shape()
      {
        const int type = scanner.integer();
        if (const Shape *shape = find_shape(type))
          return *shape;

        if (type == 6 || type == 7)
          scanner.fail_at(scanner.position(),
                          std::string("the mesh has ") + (type == 6 ? "prisms" : "pyramids") +
                            ". Use only tetrahedra (no Recombine) or only hexahedra "
                            "(Mesh.SubdivisionAlgorithm = 2)");
        if (type < 1 || type > 140)
          scanner.fail_expecting("an element type");
        scanner.fail_at(scanner.position(),
                        "the mesh has elements of second or higher order (type " +
                          std::to_string(type) +
                          "). Mesh with 'gmsh -order 1' and without Mesh.ElementOrder; the degree "
                          "of the finite element does not depend on it");
      }

      void
      read_element(const Shape &shape, const Groups &groups)
      {
        Element element{&shape, &groups, 0, {}};
        for (unsigned int v = 0; v < shape.order.size(); ++v)
          element.nodes[v] = read_node_index();
        element.position = scanner.position();
        contents.elements[shape.dimension].push_back(element);
      }

      /** The tags in version 2: physical, elementary, a count of partitions, and the owner. */
      void
      read_tagged_element(const Shape &shape, const std::uint64_t n_tags)
      {
        const int physical_tag = n_tags > 0 ? scanner.integer() : 0;
        for (std::uint64_t i = 1; i < n_tags; ++i)
          if (const int tag = scanner.integer(); i == 3 && tag > 0)
            contents.partitions[shape.dimension].insert(tag);
        Groups &groups = contents.groups[{shape.dimension, physical_tag}];
        add_group(groups, physical_tag);
        read_element(shape, groups);
      }

      void
      read_element_list()
      {
        const std::uint64_t n_elements = scanner.text_size();
        scanner.begin_data();
        for (std::uint64_t n_read = 0; n_read < n_elements;)
          if (scanner.is_binary())
            {
              const Shape &shape = read_shape();
              const std::uint64_t n_alike = scanner.size();
              const std::uint64_t n_tags = scanner.size();
              for (std::uint64_t i = 0; i < n_alike; ++i, ++n_read)
                {
                  scanner.size(); // element tag
                  read_tagged_element(shape, n_tags);
                }
            }
          else
            {
              scanner.size(); // element tag
              const Shape &shape = read_shape();
              read_tagged_element(shape, scanner.size());
              ++n_read;
            }
      }

      void
      read_element_blocks()
      {
        for (std::uint64_t n_blocks = read_block_count(); n_blocks > 0; --n_blocks)
          {
            const Groups &groups = contents.groups[read_block_entity()];
            const Shape &shape = read_shape();
            for (std::uint64_t n = scanner.size(); n > 0; --n)
              {
                read_unsigned(); // element tag
                read_element(shape, groups);
              }
          }
      }

      Scanner &scanner;
      Version version = Version::v4_1;
      Contents contents;

      /** Each tag with its index in Contents::nodes. */
      std::vector<std::pair<std::uint64_t, unsigned int>> node_tags;
    };
  } // namespace

  void
  add_group(Groups &groups, const long long physical_tag)
  {
    const unsigned int id = std::abs(physical_tag);
    const auto place = std::lower_bound(groups.begin(), groups.end(), id);
    if (id != 0 && (place == groups.end() || *place != id))
      groups.insert(place, id);
  }

  Contents
  read_sections(Scanner &scanner)
  {
    return SectionReader(scanner).read();
  }
} // namespace hereditas::gmsh
