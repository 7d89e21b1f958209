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
        if (header != "$MeshFormat")
          scanner.fail_at(scanner.position(),
                          "this is not a Gmsh mesh, which starts with $MeshFormat. " + how_to_save);

        const double version = scanner.real();
        if (version != 2.2 && version != 4.1)
          scanner.fail_at(scanner.position(), "version " + rounded_text(version) +
                                                " of the format cannot be read. " + how_to_save);
        version_2 = version == 2.2;

        const bool binary = scanner.integer() != 0;
        const int data_size = scanner.integer();
        if (binary && data_size != 8 && (version_2 || data_size != 4))
          scanner.fail_expecting("the data size 8");
        if (binary)
          scanner.switch_to_binary(version_2 ? 4 : data_size);
        scanner.expect("$EndMeshFormat");
      }

      /** False if the section is of no interest. */
      bool
      read_section(const std::string &name)
      {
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

      int
      read_dimension()
      {
        const int dimension = scanner.integer();
        if (dimension < 0 || dimension > 3)
          scanner.fail_expecting("a dimension from 0 to 3");
        return dimension;
      }

      void
      read_entities(const bool partitioned)
      {
        scanner.begin_data();
        if (partitioned)
          {
            scanner.size();                    // partitions
            skip_integers(2 * scanner.size()); // ghost entities
          }

        const std::array<std::uint64_t, 4> counts{
          {scanner.size(), scanner.size(), scanner.size(), scanner.size()}};
        for (int dimension = 0; dimension <= 3; ++dimension)
          for (std::uint64_t i = 0; i < counts[dimension]; ++i)
            {
              Groups &groups = contents.groups[{dimension, scanner.integer()}];
              if (partitioned)
                {
                  skip_integers(2);              // parent
                  skip_integers(scanner.size()); // partitions
                }
              scanner.skip_reals(dimension == 0 ? 3 : 6);
              for (std::uint64_t n = scanner.size(); n > 0; --n)
                add_group(groups, scanner.integer());
              if (dimension > 0)
                skip_integers(scanner.size()); // bounding entities
            }
      }

      /** The number of blocks. The other three numbers of the header are redundant. */
      std::uint64_t
      read_block_count()
      {
        scanner.begin_data();
        const std::uint64_t n_blocks = scanner.size();
        for (int i = 0; i < 3; ++i)
          scanner.size();
        return n_blocks;
      }

      void
      read_node_tag()
      {
        node_tags.emplace_back(scanner.size(), node_tags.size());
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
            const int dimension = read_dimension();
            skip_integers(1); // entity
            const bool parametric = scanner.integer() != 0;
            for (std::uint64_t n = scanner.size(); n > 0; --n)
              read_node_tag();
            while (contents.nodes.size() < node_tags.size())
              {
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
        const std::uint64_t tag = scanner.size();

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

      /** Of the tags of an element in version 2.2, the first is the physical one. */
      void
      read_tagged_element(const Shape &shape, const std::uint64_t n_tags)
      {
        const int physical_tag = n_tags > 0 ? scanner.integer() : 0;
        skip_integers(n_tags > 0 ? n_tags - 1 : 0);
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
            const int dimension = read_dimension();
            const Groups &groups = contents.groups[{dimension, scanner.integer()}];
            const Shape &shape = read_shape();
            for (std::uint64_t n = scanner.size(); n > 0; --n)
              {
                scanner.size(); // element tag
                read_element(shape, groups);
              }
          }
      }

      Scanner &scanner;
      bool version_2 = false;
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
