// Reads a golden set's files, and holds each step of the core to the set's trace.
#pragma once
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <fstream>
#include <string>
#include <vector>

using Words = std::vector<int32_t>;
constexpr int CODE_BITS = 8 * BLOCKS;

template <class... Values> [[noreturn]] void fail(const char *format, Values... values) {
    std::fprintf(stderr, "error: ");
    std::fprintf(stderr, format, values..., 0);
    std::fprintf(stderr, "\n");
    std::exit(1);
}

// A file of hex words, signed if their width is given. A missing file has none.
inline Words read_words(const std::string &path, int bits = 0) {
    Words words;
    std::ifstream file(path);
    for (uint32_t word; file >> std::hex >> word;) words.push_back(word - (bits ? word >> (bits - 1) << bits : 0));
    return words;
}

class Trace {
    const Words updates, values, interleavers;
    size_t update = 0, first_value = 0;
    int count = 0;

    // The core numbers its actions K C M N O, and a set its nodes C K, three other steps, and M N O.
    static constexpr int NODES[] = {1, 0, 5, 6, 7}, DECISION = 4;
    const int32_t *entry() const { return &updates[5 * update]; }

    void expect(const char *what, int edge, int position, int expected, int8_t actual) const {
        if (expected != actual)
            fail("step %zu of the trace, %c on layer %d for sub-block %d: %s of edge %d at position %d: expected %d, actual %d",
                 update, "CK...MNO"[entry()[1]], entry()[2], entry()[0], what, edge, position, expected, actual);
    }

  public:
    explicit Trace(const std::string &set)
        : updates(read_words(set + "/updates.hex")), values(read_words(set + "/trace.hex", TOTAL_BITS)),
          interleavers(read_words(set + "/interleavers.hex")) {}

    size_t steps() const { return updates.size() / 5; }
    void rewind() { update = first_value = count = 0; }

    // Call it on each clock, before the edge.
    template <class Core> void watch(const Core &core) {
        if (updates.empty() || core.action > 4 || !(core.writing || core.step_ends)) return;
        for (; update < steps() && entry()[1] == DECISION; update++) first_value += CODE_BITS;
        if (update == steps()) rewind();
        if (entry()[1] != NODES[core.action]) fail("step %zu of the trace is another than the core's %c", update, "KCMNO"[core.action]);
        const bool is_code = core.action == 0;
        const int32_t *value = &values[first_value + (is_code ? 0 : CODE_BITS)];
        const int slow = count / (BLOCKS / LANES), column = count % (BLOCKS / LANES), sisos = LANES / 8;
        for (int edge = entry()[3]; edge <= entry()[4]; edge++, value += 2 * CODE_BITS) {
            for (int lane = 0; core.writing && core.hears >> edge & 1 && lane < LANES; lane++) {
                const int position = column * LANES + (is_code ? lane / sisos * BLOCKS + slow * sisos + lane % sisos : slow * BLOCKS + lane);
                const int far = edge ? interleavers[(edge - 1) * CODE_BITS + position] : position;
                expect("message", edge, position, value[position], core.messages[edge * LANES + lane]);
                expect("total", edge, far, value[CODE_BITS + far], core.totals[edge * LANES + lane]);
            }
        }
        count++;
        if (core.step_ends) first_value = value - values.data(), update++, count = 0;
    }
};
