// Two cores share the frames of one signal, which doubles the rate that a receiver keeps up with.
//
// Frames are independent, but packets cross them. So the packet receiver on the first core takes
// the LLRs of the even frames. A bare decoder on the second core takes the odd frames, and hands
// their payloads over. Each core has two frames' time for one, so the LLRs wait in a buffer.

#include "link.h"
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>

#define PAIRS 2

static uint8_t sender_memory[SENDER_BYTES], receiver_memory[RECEIVER_BYTES];
static uint8_t decoder_memory[BMST_PRESET_DECODER_BYTES(BMST_PRESET_SMALL, N, K, 8)];
static int8_t llrs[2][FRAME][CODE_BITS];
// What the second core has verified of its frame. A size of 0 marks a sub-block that failed.
static uint8_t payloads[LENGTH][CODE_BITS / 8];
static size_t sizes[LENGTH];

static void check(int32_t result) {
    if (result == BMST_OK) return;
    fprintf(stderr, "error: %s\n", bmst_error_message(result));
    exit(2);
}

static void *second_core(void *decoder) {
    for (int index = 0; index < FRAME; index++) {
        bmst_decided decided;
        check(bmst_decoder_push_i8(decoder, llrs[1][index], CODE_BITS, &decided));
        if (!decided.bits) continue;
        sizes[decided.index] = decided.settled ? decided.bit_count / 8 : 0;
        memcpy(payloads[decided.index], decided.bits, sizes[decided.index]);
    }
    // Under this preset the tail has pushed every sub-block out, so nothing is left to finish.
    check(bmst_decoder_reset(decoder));
    return NULL;
}

// Sends packets without a pause for two frames, and keeps their LLRs.
static void listen_to(bmst_packet_sender *sender, uint8_t *queued) {
    static uint8_t packet[MAX_PACKET];
    for (int index = 0; index < 2 * FRAME; index++) {
        const uint8_t *bits;
        while (bmst_packet_sender_push(sender, packet, make_packet(*queued, packet)) == BMST_OK) ++*queued;
        check(bmst_packet_sender_next(sender, &bits));
        for (size_t at = 0; at < CODE_BITS; at++) llrs[index / FRAME][index % FRAME][at] = demodulate(bits, at, false);
    }
}

int main(void) {
    bmst_packet_sender *sender;
    bmst_packet_receiver *receiver;
    bmst_decoder *decoder;
    check(bmst_packet_sender_init(&config, sender_memory, sizeof sender_memory, &sender));
    check(bmst_packet_receiver_init(&config, receiver_memory, sizeof receiver_memory, &receiver));
    check(bmst_decoder_init(&config.codec, decoder_memory, sizeof decoder_memory, &decoder));

    Arrivals arrivals = {.latest = -1};
    uint8_t queued = 0;
    for (int pair = 0; pair < PAIRS; pair++) {
        pthread_t thread;
        listen_to(sender, &queued);
        if (pthread_create(&thread, NULL, second_core, decoder)) return 2;
        check(bmst_packet_receiver_push_i8(receiver, (const int8_t *)llrs[0], sizeof llrs[0], take_packet, &arrivals));
        pthread_join(thread, NULL);
        for (uint64_t index = 0; index < LENGTH; index++) {
            if (sizes[index] == 0) continue;
            check(bmst_packet_receiver_push_payload(receiver, index, payloads[index], sizes[index], take_packet, &arrivals));
        }
    }

    bmst_packet_counts counts;
    check(bmst_packet_receiver_counts(receiver, &counts));
    printf("two cores gave %d packets, and lost %d\n", (int)counts.packets, (int)counts.lost_packets);
    return arrivals.faults == 0 && counts.lost_packets == 0 && counts.verified_sub_blocks == 2 * PAIRS * LENGTH ? 0 : 1;
}
