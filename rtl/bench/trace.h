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
    // The core numbers its actions K C M N O, and a set its nodes C K, three other steps, and M N O.
    static constexpr int NODES[] = {1, 0, 5, 6, 7}, CODE = 1, DECISION = 4;
    struct Step {
        size_t number;
        int sub_block, node, layer, first_edge, last_edge;
        // For each edge its messages, and then its totals.
        const int32_t *values;
    };

    const Words values, interleavers;
    std::vector<Step> all;
    size_t next = 0;
    int check_count = 0, code_count = 0;

    const Step &step(size_t ahead, int node) const {
        const Step &own = all[(next + ahead) % all.size()];
        if (own.node != node) fail("step %zu of the trace is another than the core's %c", own.number, "CK...MNO"[node]);
        return own;
    }

    void expect(const Step &step, int edge, int position, int8_t message, int8_t total) const {
        const int32_t *value = step.values + 2 * CODE_BITS * (edge - step.first_edge);
        const int far = edge ? interleavers[(edge - 1) * CODE_BITS + position] : position;
        const auto compare = [&](const char *what, int at, int expected, int actual) {
            if (expected != actual)
                fail("step %zu of the trace, %c on layer %d for sub-block %d: %s of edge %d at position %d: expected %d, actual %d",
                     step.number, "CK...MNO"[step.node], step.layer, step.sub_block, what, edge, at, expected, actual);
        };
        compare("message", position, value[position], message);
        compare("total", far, value[CODE_BITS + far], total);
    }

  public:
    explicit Trace(const std::string &set)
        : values(read_words(set + "/trace.hex", TOTAL_BITS)), interleavers(read_words(set + "/interleavers.hex")) {
        const Words updates = read_words(set + "/updates.hex");
        size_t at = 0;
        for (size_t number = 0; 5 * number + 4 < updates.size(); number++) {
            const int32_t *entry = &updates[5 * number];
            // A check starts with its working channel, and a decision has only its layer's totals.
            if (entry[1] != CODE) at += CODE_BITS;
            if (entry[1] == DECISION) continue;
            all.push_back({number, entry[0], entry[1], entry[2], entry[3], entry[4], values.data() + at});
            at += 2 * CODE_BITS * (entry[4] - entry[3] + 1);
        }
        if (at != values.size()) fail("%s: trace.hex does not go with updates.hex", set.c_str());
    }

    size_t steps() const { return all.size(); }
    void rewind() { next = check_count = code_count = 0; }

    // Call it on each clock, before the edge. A round has a check, a code step or both, and its rows run fastest.
    template <class Core> void watch(const Core &core) {
        if (all.empty() || core.action > 4) return;
        const bool has_check = core.action != 0;
        if (core.check_writes) {
            const Step &check = step(0, NODES[core.action]);
            const int first = check_count % 8 * BLOCKS + check_count / 8 * LANES;
            for (int edge = check.first_edge; edge <= check.last_edge; edge++)
                for (int lane = 0; core.hears >> edge & 1 && lane < LANES; lane++)
                    expect(check, edge, first + lane, core.check_messages[edge * LANES + lane], core.check_totals[edge * LANES + lane]);
            check_count++;
        }
        if (core.code_writes) {
            const int first = code_count / 8 * LANES + code_count % 8;
            for (int lane = 0; lane < LANES; lane++)
                expect(step(has_check, CODE), 0, lane % 8 * BLOCKS + first + lane / 8 * 8, core.code_messages[lane], core.code_totals[lane]);
            code_count++;
        }
        if (core.step_ends) {
            if (check_count + code_count != (has_check + core.has_code) * CODE_BITS / LANES) fail("a round did not cover its layer");
            next += has_check + core.has_code, check_count = code_count = 0;
        }
    }
};
