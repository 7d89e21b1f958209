#include <hereditas/algebra/mpi.h>
#include <hereditas/base/format.h>
#include <hereditas/output/files.h>
#include <hereditas/output/vtu_series.h>

#include <zlib.h>

#include <cmath>

namespace hereditas
{
  namespace
  {
    void
    append_base64(const unsigned char *bytes, const std::size_t n, std::string &text)
    {
      constexpr std::string_view digits =
        "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
      const std::size_t start = text.size();
      text.resize(start + (n + 2) / 3 * 4);
      char *out = &text[start];
      for (std::size_t i = 0; i < n; i += 3)
        {
          const unsigned int group = bytes[i] << 16U | (i + 1 < n ? bytes[i + 1] << 8U : 0U) |
                                     (i + 2 < n ? bytes[i + 2] : 0U);
          *out++ = digits[group >> 18U];
          *out++ = digits[group >> 12U & 63U];
          *out++ = i + 1 < n ? digits[group >> 6U & 63U] : '=';
          *out++ = i + 2 < n ? digits[group & 63U] : '=';
        }
    }

    /** VTK's zlib format: a table of the blocks' sizes, and then the blocks. */
    template <typename Value>
    std::string
    data_array(const std::string &attributes,
               const std::vector<Value> &values,
               const int compression)
    {
      constexpr std::size_t block = 1U << 20U;
      const auto *bytes = reinterpret_cast<const unsigned char *>(values.data());
      const std::size_t size = values.size() * sizeof(Value), n_blocks = (size + block - 1) / block;
      std::vector<std::uint64_t> table{n_blocks, block, size - (n_blocks - 1) * block};
      std::vector<unsigned char> packed;
      for (std::size_t first = 0; first < size; first += block)
        {
          const std::size_t start = packed.size(), length = std::min(block, size - first);
          uLongf packed_length = compressBound(length);
          packed.resize(start + packed_length);
          if (compress2(&packed[start], &packed_length, bytes + first, length, compression) != Z_OK)
            throw std::bad_alloc();
          packed.resize(start + packed_length);
          table.push_back(packed_length);
        }
      std::string text = "<DataArray " + attributes + " format=\"binary\">\n";
      append_base64(reinterpret_cast<const unsigned char *>(table.data()),
                    table.size() * sizeof(std::uint64_t), text);
      append_base64(packed.data(), packed.size(), text);
      return text + "\n</DataArray>\n";
    }

    std::string
    opening(const std::string &type)
    {
      const char *order = __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__ ? "LittleEndian" : "BigEndian";
      return "<?xml version=\"1.0\"?>\n<VTKFile type=\"" + type +
             R"(" version="1.0" byte_order=")" + order +
             R"(" header_type="UInt64" compressor="vtkZLibDataCompressor">)" + "\n<" + type + ">\n";
    }

    std::string
    closing(const std::string &type)
    {
      return "</" + type + ">\n</VTKFile>\n";
    }

    std::string
    field_attributes(const std::string &name)
    {
      return R"(type="Float64" Name=")" + name + '"';
    }

    constexpr const char *point_attributes = R"(type="Float64" NumberOfComponents="3")";

    std::string
    frame_stem(const std::size_t frame)
    {
      const std::string number = std::to_string(frame);
      return "solution-" + std::string(number.size() < 5 ? 5 - number.size() : 0, '0') + number;
    }

    std::string
    piece_name(const std::string &stem, const unsigned int rank)
    {
      return stem + (mpi::size() > 1 ? "." + std::to_string(rank) : "") + ".vtu";
    }
  } // namespace

  VtuSeries::VtuSeries(const Space &space,
                       std::optional<Expression> exact,
                       std::filesystem::path folder,
                       std::vector<double> earlier_times)
    : mesh(space)
    , exact_solution(std::move(exact))
    , directory(std::move(folder))
    , times(std::move(earlier_times))
    , ranks_with_cells(mpi::concatenate(
        std::vector<int>(mesh.points.empty() ? 0 : 1, static_cast<int>(mpi::rank()))))
  {
    // A run may be resumed with another Format than it had.
    for (std::size_t frame = 0; frame < times.size(); ++frame)
      if (std::error_code error; !std::filesystem::exists(directory / frame_name(frame), error))
        times[frame] = NAN;
    if (!times.empty())
      write_index();
    if (mesh.points.empty())
      return;
    std::vector<int> offsets(mesh.connectivity.size() / mesh.vertices_per_cell);
    for (std::size_t c = 0; c < offsets.size(); ++c)
      offsets[c] = static_cast<int>((c + 1) * mesh.vertices_per_cell);
    geometry =
      "<Piece NumberOfPoints=\"" + std::to_string(mesh.points.size()) + "\" NumberOfCells=\"" +
      std::to_string(offsets.size()) + "\">\n<Points>\n" +
      data_array(point_attributes, mesh.points, Z_BEST_SPEED) + "</Points>\n<Cells>\n" +
      data_array(R"(type="Int32" Name="connectivity")", mesh.connectivity, Z_BEST_SPEED) +
      data_array(R"(type="Int32" Name="offsets")", offsets, Z_BEST_SPEED) +
      data_array(R"(type="UInt8" Name="types")",
                 std::vector<unsigned char>(offsets.size(), mesh.vtk_cell_type), Z_BEST_SPEED) +
      "</Cells>\n";
  }

  std::vector<std::string>
  VtuSeries::field_names() const
  {
    return exact_solution ? std::vector<std::string>{"u", "exact", "error"} :
                            std::vector<std::string>{"u"};
  }

  std::string
  VtuSeries::frame_name(const std::size_t frame) const
  {
    return frame_stem(frame) + (mpi::size() > 1 ? ".pvtu" : ".vtu");
  }

  void
  VtuSeries::write(const double time, const Vector &solution)
  {
    std::vector<std::vector<double>> fields{mesh.values(solution)};
    if (exact_solution)
      {
        fields.push_back(mesh.values(*exact_solution, time));
        fields.push_back(fields[0]);
        add(fields[2], -1., fields[1]);
      }

    const std::string stem = frame_stem(times.size());
    mpi::together([&] {
      if (!mesh.points.empty())
        replace_file(directory / piece_name(stem, mpi::rank()), [&](OutputFile &file) {
          file.write(opening("UnstructuredGrid"));
          file.write(geometry);
          file.write("<PointData Scalars=\"u\">\n");
          // The digits of computed values are too random to repay compression.
          for (std::size_t f = 0; f < fields.size(); ++f)
            file.write(data_array(field_attributes(field_names()[f]), fields[f], Z_NO_COMPRESSION));
          file.write("</PointData>\n</Piece>\n" + closing("UnstructuredGrid"));
        });
      if (mpi::size() > 1 && mpi::is_root())
        write_piece_list(stem);
    });
    times.push_back(time);
    if (times.size() % (1 + times.size() / 200) == 0)
      write_index();
  }

  void
  VtuSeries::write_piece_list(const std::string &stem) const
  {
    std::string text = opening("PUnstructuredGrid") + "<PPointData Scalars=\"u\">\n";
    for (const std::string &name : field_names())
      text += "<PDataArray " + field_attributes(name) + "/>\n";
    text +=
      std::string("</PPointData>\n<PPoints>\n<PDataArray ") + point_attributes + "/>\n</PPoints>\n";
    for (const int rank : ranks_with_cells)
      text += "<Piece Source=\"" + piece_name(stem, rank) + "\"/>\n";
    replace_file(directory / frame_name(times.size()), text + closing("PUnstructuredGrid"));
  }

  void
  VtuSeries::write_index() const
  {
    mpi::on_root([&] {
      std::string text = opening("Collection");
      for (std::size_t frame = 0; frame < times.size(); ++frame)
        if (!std::isnan(times[frame]))
          text += "<DataSet timestep=\"" + exact_text(times[frame]) + R"(" part="0" file=")" +
                  frame_name(frame) + "\"/>\n";
      replace_file(directory / "solution.pvd", text + closing("Collection"));
    });
  }
} // namespace hereditas
