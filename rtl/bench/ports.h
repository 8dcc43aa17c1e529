// Drives both ends of the core through their AXI-Stream ports, and keeps what they give.
#pragma once
#include "Vbmst_bench.h"
#include "trace.h"
#include <cstring>
#include <random>

using Bytes = std::vector<uint8_t>;

struct Beat {
    const uint8_t *data;
    // K on the first beat of a sub-block, and else -1: the core must then ignore the port.
    int rate;
    bool last;
};

// What one end is given, and what it gave.
struct Stream {
    std::vector<Beat> beats;
    size_t frames = 0, sent = 0, errors = 0;
    Bytes heard, flags;
    // The clock of each byte, and the count of bytes at each `tlast`.
    std::vector<long> times;
    std::vector<size_t> ends;
    // Its output was offered and not taken, so it must not change.
    int offered = -1;

    void add_frame(const std::vector<Beat> &frame, bool has_output = true) {
        beats.insert(beats.end(), frame.begin(), frame.end());
        if (!frame.empty()) beats.back().last = true, frames += has_output;
    }

    void hear(long clock, bool valid, bool ready, uint8_t byte, bool last, uint8_t flag) {
        const int now = valid ? byte | flag << 8 | last << 16 : -1;
        if (offered >= 0 && now != offered) fail("an output changed before it was taken");
        offered = ready ? -1 : now;
        if (!valid || !ready) return;
        heard.push_back(byte), flags.push_back(flag), times.push_back(clock);
        if (last) ends.push_back(heard.size());
    }
};

struct Bench {
    Vbmst_bench core;
    Stream encoder, decoder;
    std::mt19937 random{1};
    std::vector<long> decided_at;

    Bench() { core.aclk = core.aresetn = 0, core.eval(); }

    void tick() {
        core.aclk = 1, core.eval();
        core.aclk = 0, core.eval();
    }

    void reset() {
        core.aresetn = core.llrs_valid = core.data_valid = 0;
        core.eval();
        for (int clock = 0; clock < 2; clock++, tick())
            if (core.llrs_ready || core.data_ready || core.decided_valid || core.code_valid) fail("tready or tvalid is high during a reset");
        core.aresetn = 1;
        core.eval();
        encoder = decoder = Stream{};
        decided_at.clear();
    }

    // Runs until both ends have given their frames, or for `most` clocks. Each port pauses in `pauses` clocks of 16.
    void run(unsigned pauses, Trace *trace = nullptr, long most = 0) {
        if (trace) trace->rewind();
        const auto goes = [&] { return random() % 16 >= pauses; };
        const auto rate_of = [&](const Beat &beat) { return beat.rate < 0 ? random() % 8 : beat.rate; };
        const auto is_done = [](const Stream &end) { return end.ends.size() >= end.frames; };
        const long patience = 1000L * (STEPS + 40) * (BLOCKS / 16 + 10);
        for (long clock = 0, busy_at = 0; most ? clock < most : !(is_done(encoder) && is_done(decoder)); clock++) {
            if (!core.llrs_valid && decoder.sent < decoder.beats.size() && goes()) {
                const Beat &beat = decoder.beats[decoder.sent++];
                std::memcpy(static_cast<void *>(&core.llrs), beat.data, LANES);
                core.llrs_valid = 1, core.llrs_last = beat.last, core.llrs_rate = rate_of(beat);
            }
            if (!core.data_valid && encoder.sent < encoder.beats.size() && goes()) {
                const Beat &beat = encoder.beats[encoder.sent++];
                core.data = *beat.data, core.data_valid = 1, core.data_last = beat.last, core.data_rate = rate_of(beat);
            }
            core.decided_ready = goes(), core.code_ready = goes();
            const bool takes_llrs = core.llrs_ready, takes_data = core.data_ready;
            decoder.hear(clock, core.decided_valid, core.decided_ready, core.decided, core.decided_last, core.status);
            encoder.hear(clock, core.code_valid, core.code_ready, core.code, core.code_last, 0);
            decoder.errors += core.framing_error, encoder.errors += core.rate_error;
            if (trace) trace->watch(core);
            if (core.step_ends && core.retires) decided_at.push_back(clock);
            if (core.decided_valid || core.code_valid) busy_at = clock;
            if (clock > busy_at + patience) fail("the %s has stopped", is_done(encoder) ? "decoder" : "encoder");
            tick();
            core.llrs_valid &= !takes_llrs, core.data_valid &= !takes_data;
        }
    }
};
