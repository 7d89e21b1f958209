#include <hereditas/base/format.h>
#include <hereditas/base/mpi.h>
#include <hereditas/output/files.h>
#include <hereditas/output/vtu_series.h>

#include <zlib.h>

#include <cassert>
#include <cmath>

#include "frame_check.h"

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

  VtuSeries::VtuSeries(const Space &space, const DisplayMesh &mesh, std::filesystem::path folder)
    : space(space)
    , mesh(mesh)
    , directory(std::move(folder))
    , ranks_with_cells(mpi::concatenate(
        std::vector<int>(mesh.points.empty() ? 0 : 1, static_cast<int>(mpi::rank()))))
  {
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

  void
  VtuSeries::resume(const std::vector<double> &earlier_times,
                    const std::vector<std::uint32_t> &checksums,
                    Log &log)
  {
    assert(times.empty() && "no frame has been written yet");
    assert(checksums.size() == earlier_times.size() && "each frame has a checksum");
    times = earlier_times;
    for (std::size_t frame = 0; frame < times.size(); ++frame)
      {
        const std::filesystem::path file = directory / frame_name(frame);
        std::error_code error;
        // The stopped run may have had another Format, and its user may have cleared space.
        const bool exists = mpi::max(std::filesystem::exists(file, error) ? 1. : 0.) > 0.;
        if (exists && mpi::min(own_files_are_whole(frame, checksums[frame]) ? 1. : 0.) > 0.)
          continue;
        if (exists || mpi::max(checksums[frame]) > 0.)
          log.warn(
            file.string() + ": the frame of t = " + rounded_text(times[frame]) + " is " +
            (exists ? "damaged" : "missing") +
            ", and is left out of solution.pvd; only a run without --resume writes it again");
        times[frame] = NAN;
      }
    write_index();
  }

  std::vector<std::filesystem::path>
  VtuSeries::own_files(const std::size_t frame) const
  {
    std::vector<std::filesystem::path> files;
    if (!mesh.points.empty())
      files.push_back(directory / piece_name(frame_stem(frame), mpi::rank()));
    if (mpi::size() > 1 && mpi::is_root())
      files.push_back(directory / frame_name(frame));
    return files;
  }

  bool
  VtuSeries::own_files_are_whole(const std::size_t frame, const std::uint32_t checksum) const
  {
    std::uint32_t found = 0;
    for (const std::filesystem::path &file : own_files(frame))
      if (checksum != 0)
        found = add_to_checksum(found, read_file(file));
      else if (!looks_whole(read_file(file)))
        return false;
    return found == checksum;
  }

  void
  VtuSeries::sync()
  {
    mpi::together([&] {
      for (; n_synced < times.size(); ++n_synced)
        for (const std::filesystem::path &file : own_files(n_synced))
          sync_to_disk(file);
      if (mpi::is_root())
        sync_to_disk(directory / "solution.pvd");
    });
  }

  std::vector<std::string>
  VtuSeries::array_names() const
  {
    std::vector<std::string> names;
    for (std::size_t f = 0; f < space.model.n_shown_fields(); ++f)
      {
        const FieldModel &field = space.model.fields[f];
        const std::string prefix = space.model.is_shorthand ? "" : field.name + "_";
        names.push_back(field.name);
        if (field.exact_solution)
          names.insert(names.end(), {prefix + "exact", prefix + "error"});
      }
    return names;
  }

  std::vector<std::vector<double>>
  VtuSeries::arrays(const double time, const OwnedVector &solution) const
  {
    std::vector<std::vector<double>> result;
    for (std::size_t f = 0; f < space.model.n_shown_fields(); ++f)
      {
        result.push_back(mesh.values(space.field_part(solution, f)));
        if (const std::optional<Expression> &exact = space.model.fields[f].exact_solution)
          {
            std::vector<double> error = result.back();
            add(error, -1., result.emplace_back(mesh.values(*exact, time)));
            result.push_back(std::move(error));
          }
      }
    return result;
  }

  std::string
  VtuSeries::frame_name(const std::size_t frame) const
  {
    return frame_stem(frame) + (mpi::size() > 1 ? ".pvtu" : ".vtu");
  }

  std::uint32_t
  VtuSeries::write(const double time, const OwnedVector &solution)
  {
    const std::vector<std::string> names = array_names();
    const std::vector<std::vector<double>> fields = arrays(time, solution);
    const std::size_t frame = times.size();
    std::uint32_t checksum = 0;
    const auto put = [&](OutputFile &file, const std::string &text) {
      checksum = add_to_checksum(checksum, text);
      file.write(text);
    };
    mpi::together([&] {
      if (!mesh.points.empty())
        replace_file(directory / piece_name(frame_stem(frame), mpi::rank()), [&](OutputFile &file) {
          put(file, opening("UnstructuredGrid"));
          put(file, geometry);
          put(file, "<PointData Scalars=\"" + names.front() + "\">\n");
          // The digits of computed values are too random to repay compression.
          for (std::size_t f = 0; f < fields.size(); ++f)
            put(file, data_array(field_attributes(names[f]), fields[f], Z_NO_COMPRESSION));
          put(file, "</PointData>\n</Piece>\n" + closing("UnstructuredGrid"));
        });
      if (mpi::size() > 1 && mpi::is_root())
        replace_file(directory / frame_name(frame),
                     [&](OutputFile &file) { put(file, piece_list(frame)); });
    });
    times.push_back(time);
    // Writing the index after each of n frames would cost n^2.
    if (times.size() % (1 + times.size() / 200) == 0)
      write_index();
    return checksum;
  }

  std::string
  VtuSeries::piece_list(const std::size_t frame) const
  {
    const std::vector<std::string> names = array_names();
    std::string text =
      opening("PUnstructuredGrid") + "<PPointData Scalars=\"" + names.front() + "\">\n";
    for (const std::string &name : names)
      text += "<PDataArray " + field_attributes(name) + "/>\n";
    text +=
      std::string("</PPointData>\n<PPoints>\n<PDataArray ") + point_attributes + "/>\n</PPoints>\n";
    for (const int rank : ranks_with_cells)
      text += "<Piece Source=\"" + piece_name(frame_stem(frame), rank) + "\"/>\n";
    return text + closing("PUnstructuredGrid");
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

  void
  warn_of_damaged_frames(const std::filesystem::path &directory, Log &log)
  {
    const auto is_frame = [](const std::string &name) {
      return fits(name, "solution-#.vtu") || fits(name, "solution-#.pvtu") ||
             fits(name, "solution-#.#.vtu");
    };
    mpi::on_root([&] {
      for (const std::filesystem::path &file : list_files(directory, is_frame))
        if (!looks_whole(read_file(file)))
          log.warn(file.string() +
                   ": this frame is damaged; only a run without --resume writes it again");
    });
  }
} // namespace hereditas
