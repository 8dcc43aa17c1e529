// Runs the core under Verilator.
//
//   bench check SET        holds both ends to a golden set
//   bench encode IN OUT    one frame of bytes to code bits
//   bench decode IN OUT    one frame of i8 LLRs to bytes
#include "Vbmst_bench.h"
#include "trace.h"
#include <cstring>
#include <iterator>
#include <random>

using Bytes = std::vector<uint8_t>;
constexpr int PAYLOAD_BYTES = (BLOCKS - 4 * PARITY) / 2;

// What one end is given, as frames that are all alike, and what it gave.
struct Stream {
    Bytes frame, heard, flags;
    size_t sent = 0, frames = 0;
    std::vector<size_t> ends;
    // Its output was offered and not taken, so it must not change.
    int offered = -1;

    bool has_more() const { return sent < frames * frame.size(); }
    bool is_done() const { return frame.empty() || ends.size() >= frames; }

    void hear(bool valid, bool ready, uint8_t byte, bool last, bool flag) {
        const int now = valid ? byte | last << 8 | flag << 9 : -1;
        if (offered >= 0 && now != offered) fail("an output changed before it was taken");
        offered = ready ? -1 : now;
        if (!valid || !ready) return;
        heard.push_back(byte);
        flags.push_back(flag);
        if (last) ends.push_back(heard.size());
    }
};

struct Bench {
    Vbmst_bench core;
    Trace trace;
    Stream encoder, decoder;
    std::mt19937 random{1};
    std::vector<long> decided_at;

    explicit Bench(const std::string &set) : trace(set) {}

    void tick() {
        core.aclk = 1, core.eval();
        core.aclk = 0, core.eval();
    }

    // Resets the core, and runs until both ends have given `frames`, or for `most` clocks.
    // Each port pauses in `pauses` clocks of 16.
    void run(size_t frames, unsigned pauses, long most = 0) {
        core.aresetn = core.llrs_valid = core.data_valid = 0;
        for (int clock = 0; clock < 4; clock++) tick();
        core.aresetn = 1;
        for (Stream *end : {&encoder, &decoder}) *end = Stream{end->frame, {}, {}, 0, frames, {}, -1};
        trace.rewind();
        decided_at.clear();
        const auto goes = [&] { return random() % 16 >= pauses; };
        const long patience = 1000L * (STEPS + 40) * (BLOCKS / 16 + 10);
        for (long clock = 0, busy_at = 0; most ? clock < most : !(encoder.is_done() && decoder.is_done()); clock++) {
            if (!core.llrs_valid && decoder.has_more() && goes()) {
                std::memcpy(static_cast<void *>(&core.llrs), &decoder.frame[decoder.sent % decoder.frame.size()], LANES);
                core.llrs_valid = 1, core.llrs_last = (decoder.sent += LANES) % decoder.frame.size() == 0;
            }
            if (!core.data_valid && encoder.has_more() && goes()) {
                core.data = encoder.frame[encoder.sent % encoder.frame.size()];
                core.data_valid = 1, core.data_last = ++encoder.sent % encoder.frame.size() == 0;
            }
            core.decided_ready = goes(), core.code_ready = goes();
            const bool takes_llrs = core.llrs_ready, takes_data = core.data_ready;
            decoder.hear(core.decided_valid, core.decided_ready, core.decided, core.decided_last, core.verified);
            encoder.hear(core.code_valid, core.code_ready, core.code, core.code_last, false);
            if (!most) trace.watch(core);
            if (core.step_ends && core.retires) decided_at.push_back(clock);
            if (core.decided_valid || core.code_valid) busy_at = clock;
            if (clock > busy_at + patience) fail("the core has stopped");
            tick();
            core.llrs_valid &= !takes_llrs, core.data_valid &= !takes_data;
        }
    }
};

static Bytes packed(const Words &bits) {
    Bytes bytes(bits.size() / 8);
    for (size_t at = 0; at < 8 * bytes.size(); at++) bytes[at / 8] |= bits[at] << (7 - at % 8);
    return bytes;
}

static void compare(const char *what, const Stream &end, const Bytes &expected, size_t each) {
    for (size_t at = 0; at < end.heard.size() && !expected.empty(); at++) {
        const size_t place = at % expected.size();
        if (end.heard[at] != expected[place])
            fail("%s differ in sub-block %zu at byte %zu: expected %02x, actual %02x", what, place / each, place % each, expected[place], end.heard[at]);
    }
    for (size_t frame = 0; frame < end.ends.size(); frame++)
        if (end.ends[frame] != (frame + 1) * expected.size()) fail("%s: tlast is on byte %zu", what, end.ends[frame] - 1);
}

static void check(const std::string &set) {
    Bench bench(set);
    for (int32_t llr : read_words(set + "/llrs.hex", CHANNEL_BITS)) {
        // The core must clamp what lies beyond the channel's range.
        const bool is_extreme = std::abs(llr) == (1 << (CHANNEL_BITS - 1)) - 1;
        bench.decoder.frame.push_back(!is_extreme ? llr : llr < 0 ? -128 : 127);
    }
    bench.encoder.frame = packed(read_words(set + "/info.hex"));
    const Bytes decisions = packed(read_words(set + "/decisions.hex")), code = packed(read_words(set + "/code.hex"));
    const Words verdicts = read_words(set + "/verdicts.hex");
    if (bench.decoder.frame.empty() || decisions.empty()) fail("%s lacks llrs.hex or decisions.hex", set.c_str());
    const auto run = [&](size_t frames, unsigned pauses) {
        bench.run(frames, pauses);
        compare("decisions", bench.decoder, decisions, PAYLOAD_BYTES);
        compare("code bits", bench.encoder, code, BLOCKS);
        for (size_t at = 0; at < bench.decoder.flags.size(); at++) {
            const size_t index = at % decisions.size() / PAYLOAD_BYTES;
            if (bench.decoder.flags[at] != (verdicts.empty() ? 0 : verdicts.at(2 * index))) fail("the verdict on sub-block %zu differs", index);
        }
    };
    run(1, 0);
    const std::vector<long> times = bench.decided_at;
    long clocks = 0;
    for (size_t at = 1; at < times.size(); at++) clocks = std::max(clocks, times[at] - times[at - 1]);
    // Cut short by a reset, and then back to back under back-pressure.
    bench.run(1, 4, times.front() + bench.random() % (times.back() - times.front() + 500));
    run(2, 11);
    std::printf("%zu sub-blocks and %zu traced steps match; at most %ld clocks for %d payload bits\n", times.size(), bench.trace.steps(), clocks, 8 * PAYLOAD_BYTES);
}

int main(int count, char **arguments) {
    // Registers and RAMs start with arbitrary contents.
    Verilated::randReset(2);
    Verilated::randSeed(1);
    const std::string job = count > 2 ? arguments[1] : "";
    if (job == "check") return check(arguments[2]), 0;
    if (count != 4 || (job != "encode" && job != "decode")) fail("usage: bench check SET, or bench encode|decode IN OUT");
    Bench bench("");
    Stream &end = job == "encode" ? bench.encoder : bench.decoder;
    std::ifstream input(arguments[2], std::ios::binary);
    end.frame.assign(std::istreambuf_iterator<char>(input), {});
    if (end.frame.empty() || (job == "decode" && end.frame.size() % CODE_BITS)) fail("%s is missing, empty, or no whole sub-blocks", arguments[2]);
    bench.run(1, 0);
    std::ofstream(arguments[3], std::ios::binary).write(reinterpret_cast<const char *>(end.heard.data()), end.heard.size());
}
