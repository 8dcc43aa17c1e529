// The link that both examples run, and what stands in for their traffic and their radio.

#ifndef LINK_H
#define LINK_H

#include <bmst.h>
#include <string.h>

#define N 8
#define K 4
#define MAX_PACKET 1500
#define CODE_BITS BMST_PRESET_CODE_BITS(BMST_PRESET_SMALL, N, K)
#define SENDER_BYTES BMST_PACKET_SENDER_BYTES(BMST_PRESET_SMALL, N, K, 1, MAX_PACKET)
#define RECEIVER_BYTES BMST_PACKET_RECEIVER_BYTES(BMST_PRESET_SMALL, N, K, 1, MAX_PACKET)
// The preset's frames have 125 sub-blocks and a tail of 3. Shorter ones keep these examples quick.
#define LENGTH 13
#define FRAME (LENGTH + 3)

static const bmst_packet_config config = {
    .codec = {.code = "8,4", .preset = BMST_PRESET_SMALL},
    .length = LENGTH,
    .max_packet = MAX_PACKET,
    .name = 1, // Count your boots here, so that a receiver knows when the numbers start again.
};

// Fills in the packet with this number, and returns its length. Its first byte is the number.
static inline size_t make_packet(uint8_t number, uint8_t *packet) {
    const size_t length = 1 + number * 331u % MAX_PACKET;
    for (size_t at = 0; at < length; at++) packet[at] = (uint8_t)(number + at * at);
    return length;
}

// What has arrived.
typedef struct {
    int latest, faults;
} Arrivals;

// Called with each whole packet. A modem passes it on to its host here.
static inline void take_packet(void *context, const uint8_t *packet, size_t length) {
    static uint8_t expected[MAX_PACKET];
    Arrivals *arrivals = context;
    const bool is_right = length == make_packet(packet[0], expected) && memcmp(packet, expected, length) == 0;
    arrivals->faults += !is_right || packet[0] <= arrivals->latest;
    arrivals->latest = packet[0];
}

// The LLR of one sent bit, at the decoder's 4 counts to the unit. Your demodulator goes here.
// The signal's mean is 13 and the noise's deviation about 10, as at an Eb/N0 of 2.5 dB.
static inline int8_t demodulate(const uint8_t *bits, size_t index, bool is_faded) {
    static uint32_t state = 1;
    int noise = 0;
    for (int term = 0; term < 2; term++) {
        state ^= state << 13, state ^= state >> 17, state ^= state << 5;
        noise += (int)((state & 255) + (state >> 8 & 255) + (state >> 16 & 255) + (state >> 24)) - 510;
    }
    const int signal = bits[index / 8] << index % 8 & 128 ? -13 : 13;
    return (int8_t)((is_faded ? 0 : signal) + (noise + 2110) / 20 - 105);
}

#endif
