#pragma once

#include <algorithm>
#include <cstdint>
#include <string>
#include <type_traits>
#include <vector>

namespace hereditas
{
  /**
   * Saves or restores state. One `serialize(Archive &)` member serves both directions, so the two
   * cannot drift apart. What such a member passes is the checkpoint format: a change needs a new
   * version.
   */
  class Archive
  {
  public:
    virtual ~Archive() = default;

    virtual bool
    loading() const = 0;

    /** Of the format: the current one, or an older one that is being loaded. */
    virtual std::uint32_t
    version() const = 0;

    template <typename... Values>
    void
    operator()(Values &...values)
    {
      (transfer(values), ...);
    }

    /** Transfers the size of @p container, and resizes it when loading. */
    template <typename Container>
    void
    transfer_size(Container &container)
    {
      std::uint64_t size = container.size();
      transfer(size);
      container.resize(size);
    }

    /** Transfers a pointer as its place among the @p candidates. */
    template <typename Value>
    void
    transfer_pointer(const Value *&pointer, const std::vector<const Value *> &candidates)
    {
      std::uint64_t index =
        std::find(candidates.begin(), candidates.end(), pointer) - candidates.begin();
      transfer(index);
      pointer = candidates.at(index);
    }

  protected:
    virtual void
    transfer_bytes(void *data, std::size_t size) = 0;

  private:
    template <typename Value>
    void
    transfer(Value &value)
    {
      if constexpr (std::is_arithmetic_v<Value>)
        transfer_bytes(&value, sizeof(value));
      else
        value.serialize(*this);
    }

    void
    transfer(std::string &text)
    {
      transfer_size(text);
      transfer_bytes(text.data(), text.size());
    }

    template <typename Value>
    void
    transfer(std::vector<Value> &values)
    {
      transfer_size(values);
      if constexpr (std::is_arithmetic_v<Value>)
        transfer_bytes(values.data(), values.size() * sizeof(Value));
      else
        for (Value &value : values)
          transfer(value);
    }
  };
} // namespace hereditas
