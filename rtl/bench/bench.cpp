// Runs the core under Verilator.
//
//   bench check SET        holds both ends to a golden set
//   bench misframe SET     sends frames of wrong lengths, each followed by the set's frame
//   bench encode IN OUT    one frame of bytes to code bits, at the lowest K that is built
//   bench decode IN OUT    one frame of i8 LLRs to bytes, at that K
#include "ports.h"
#include <algorithm>
#include <iterator>

#ifndef RATES
#define RATES 16
#endif
constexpr int LOWEST_RATE = __builtin_ctz(RATES), SUB_BLOCK_BEATS = CODE_BITS / LANES;

// What one end must give for a frame, with the sub-block of each byte.
struct Expected {
    Bytes bytes;
    std::vector<size_t> starts;

    // Packs the next `count` bits as one sub-block, which zeros fill up to a byte.
    void add(const Words &bits, size_t &at, size_t count) {
        if (at + count > bits.size()) fail("the set has other sub-blocks than the core was built for");
        starts.push_back(bytes.size());
        bytes.resize(bytes.size() + (count + 7) / 8);
        for (size_t bit = 0; bit < count; bit++) bytes[starts.back() + bit / 8] |= bits[at++] << (7 - bit % 8);
    }

    size_t sub_block_of(size_t place) const { return std::upper_bound(starts.begin(), starts.end(), place) - starts.begin() - 1; }

    // Compares the frames of `end` from `first` on.
    void compare(const char *what, const Stream &end, size_t first) const {
        for (size_t frame = first; frame < end.ends.size(); frame++) {
            const size_t start = frame ? end.ends[frame - 1] : 0, length = end.ends[frame] - start;
            for (size_t at = 0; at < std::min(length, bytes.size()); at++)
                if (const size_t index = sub_block_of(at); end.heard[start + at] != bytes[at])
                    fail("%s differ in sub-block %zu at byte %zu: expected %02x, actual %02x", what, index, at - starts[index], bytes[at],
                         end.heard[start + at]);
            if (length != bytes.size()) fail("%s: tlast is on byte %zu", what, length - 1);
        }
    }
};

// A golden set, as beats for both ends and the bytes that must come of them.
struct Set {
    Words rates, verdicts;
    Bytes llrs;
    Expected info, code, decisions;
    std::vector<Beat> to_encode, to_decode;

    Set(const std::string &folder, const Vbmst_bench &core) : rates(read_words(folder + "/rates.hex")), verdicts(read_words(folder + "/verdicts.hex")) {
        for (int32_t llr : read_words(folder + "/llrs.hex", CHANNEL_BITS)) {
            // The core must clamp what lies beyond the channel's range.
            const bool is_extreme = std::abs(llr) == (1 << (CHANNEL_BITS - 1)) - 1;
            llrs.push_back(!is_extreme ? llr : llr < 0 ? -128 : 127);
        }
        const Words info_bits = read_words(folder + "/info.hex"), code_bits = read_words(folder + "/code.hex");
        const Words decided_bits = read_words(folder + "/decisions.hex");
        if (llrs.empty() || decided_bits.empty()) fail("%s lacks llrs.hex or decisions.hex", folder.c_str());
        const size_t count = llrs.size() / CODE_BITS;
        // A set of one rate does not list it, but its size tells.
        for (int k = 1; k <= 7 && rates.empty(); k++)
            if ((count - MEMORY) * core.payload_bits[k] == decided_bits.size()) rates.resize(count, k);
        if (rates.size() != count) fail("the set has other sub-blocks than the core was built for");
        size_t info_at = 0, code_at = 0, decided_at = 0;
        for (size_t index = 0; index < count; index++) {
            if (!(RATES >> rates[index] & 1)) fail("the core was built without K = %d", rates[index]);
            if (!code_bits.empty()) code.add(code_bits, code_at, CODE_BITS);
            if (index + MEMORY >= count) continue;
            decisions.add(decided_bits, decided_at, core.payload_bits[rates[index]]);
            if (!info_bits.empty()) info.add(info_bits, info_at, core.payload_bits[rates[index]]);
        }
        if (decided_at != decided_bits.size()) fail("the set has other sub-blocks than the core was built for");
        for (size_t at = 0; at < llrs.size(); at += LANES) to_decode.push_back({&llrs[at], at % CODE_BITS ? -1 : rates[at / CODE_BITS], false});
        for (const uint8_t &byte : info.bytes) to_encode.push_back({&byte, -1, false});
        for (size_t index = 0; index < info.starts.size(); index++) to_encode[info.starts[index]].rate = rates[index];
    }

    void compare(const Bench &bench, size_t first = 0) const {
        const Stream &end = bench.decoder;
        code.compare("code bits", bench.encoder, 0);
        decisions.compare("decisions", end, first);
        for (size_t start = first ? end.ends[first - 1] : 0, at = start; at < end.flags.size(); at++) {
            const size_t index = decisions.sub_block_of((at - start) % decisions.bytes.size());
            const int status = rates[index] << 5 | (verdicts.empty() ? 0 : verdicts.at(2 * index + 1) << 1 | verdicts.at(2 * index));
            if (end.flags[at] != status) fail("the status of sub-block %zu differs: expected %02x, actual %02x", index, status, end.flags[at]);
        }
    }
};

static long longest_gap(const std::vector<long> &times, size_t stride) {
    long clocks = 0;
    for (size_t at = stride; at < times.size(); at += stride) clocks = std::max(clocks, times[at] - times[at - stride]);
    return clocks;
}

static void check(const std::string &folder) {
    Bench bench;
    Trace trace(folder);
    const Set set(folder, bench.core);
    const auto run = [&](int frames, unsigned pauses, long most) {
        bench.reset();
        while (frames--) bench.encoder.add_frame(set.to_encode), bench.decoder.add_frame(set.to_decode);
        bench.run(pauses, most ? nullptr : &trace, most);
        if (bench.encoder.errors || bench.decoder.errors) fail("an error output rose for a good frame");
        if (!most) set.compare(bench);
    };
    run(1, 0, 0);
    const std::vector<long> times = bench.decided_at;
    const long encoder_clocks = longest_gap(bench.encoder.times, BLOCKS);
    // Cut short by a reset, once in the encoder's frame and once in the decoder's. Then back to back under back-pressure.
    run(1, 4, 1 + bench.random() % (BLOCKS * (times.size() + MEMORY)));
    run(1, 4, times.front() + bench.random() % (times.back() - times.front() + 500));
    run(2, 11, 0);
    if (encoder_clocks) std::printf("the encoder takes up to %ld clocks for a sub-block\n", encoder_clocks);
    std::printf("%zu sub-blocks and %zu traced steps match; at most %ld clocks for %u payload bits\n", times.size(), trace.steps(),
                longest_gap(times, 1), bench.core.payload_bits[set.rates[0]]);
}

static void misframe(const std::string &folder) {
    Bench bench;
    const Set set(folder, bench.core);
    const size_t whole = set.to_decode.size(), tail = MEMORY * SUB_BLOCK_BEATS;
    std::vector<size_t> lengths{1, SUB_BLOCK_BEATS, tail - 1, tail, tail + 1, whole - 1, whole + 1};
    while (lengths.size() < 11)
        if (const size_t length = bench.random() % (2 * whole); length % SUB_BLOCK_BEATS) lengths.push_back(length);
    bench.reset();
    // No reset comes between them.
    for (size_t length : lengths) {
        std::vector<Beat> wrong;
        for (size_t at = 0; at < length; at++) wrong.push_back(set.to_decode[at % whole]);
        bench.decoder = Stream{};
        bench.decoder.add_frame(wrong, length > tail);
        bench.decoder.add_frame(set.to_decode);
        bench.run(3);
        if (!bench.decoder.errors) fail("framing_error stayed low after a frame of %zu beats", length);
        set.compare(bench, length > tail);
    }
    std::printf("after each of %zu frames of a wrong length, the error rose and the next frame was right\n", lengths.size());
}

static void convert(bool encodes, const char *from, const char *to) {
    Bench bench;
    bench.reset();
    Stream &end = encodes ? bench.encoder : bench.decoder;
    std::ifstream input(from, std::ios::binary);
    const Bytes bytes(std::istreambuf_iterator<char>(input), {});
    if (bytes.empty() || (!encodes && bytes.size() % CODE_BITS)) fail("%s is missing, empty, or no whole sub-blocks", from);
    std::vector<Beat> frame;
    for (size_t at = 0; at < bytes.size(); at += encodes ? 1 : LANES) frame.push_back({&bytes[at], LOWEST_RATE, false});
    end.add_frame(frame);
    bench.run(0);
    std::ofstream(to, std::ios::binary).write(reinterpret_cast<const char *>(end.heard.data()), end.heard.size());
}

int main(int count, char **arguments) {
    // Registers and RAMs start with arbitrary contents.
    Verilated::randReset(2);
    Verilated::randSeed(1);
    const std::string job = count > 2 ? arguments[1] : "";
    if (job == "check") check(arguments[2]);
    else if (job == "misframe") misframe(arguments[2]);
    else if (count == 4 && (job == "encode" || job == "decode")) convert(job == "encode", arguments[2], arguments[3]);
    else fail("usage: bench check|misframe SET, or bench encode|decode IN OUT");
}
