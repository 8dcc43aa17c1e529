// Both ends of a packet modem, in static memory. A fade takes one sub-block, and the counters tell what it cost.

#include "board.h"
#include "link.h"

#define PACKETS 24
#define FADED_SUB_BLOCK 21
// A demodulator hands its LLRs over in pieces of any size.
#define PIECE 96

static uint8_t sender_memory[SENDER_BYTES], receiver_memory[RECEIVER_BYTES];

static void check(int32_t result) {
    if (result == BMST_OK) return;
    board_print(bmst_error_message(result));
    board_exit(2);
}

static void show(const char *name, uint64_t count) {
    char text[13] = {[11] = '\n'}, *first = text + 11;
    for (uint32_t rest = (uint32_t)count; rest > 0 || first == text + 11; rest /= 10) *--first = (char)('0' + rest % 10);
    board_print(name);
    board_print(first);
}

// Carries one sub-block from the sender to the receiver.
static void carry(const uint8_t *bits, bool is_faded, bmst_packet_receiver *receiver, Arrivals *arrivals) {
    for (size_t done = 0; done < CODE_BITS; done += PIECE) {
        int8_t llrs[PIECE];
        const size_t count = CODE_BITS - done < PIECE ? CODE_BITS - done : PIECE;
        for (size_t at = 0; at < count; at++) llrs[at] = demodulate(bits, done + at, is_faded);
        // The piece that completes a sub-block takes the time of one push. The others are only copied.
        check(bmst_packet_receiver_push_i8(receiver, llrs, count, take_packet, arrivals));
    }
}

int main(void) {
    bmst_packet_sender *sender;
    bmst_packet_receiver *receiver;
    check(bmst_packet_sender_init(&config, sender_memory, sizeof sender_memory, &sender));
    check(bmst_packet_receiver_init(&config, receiver_memory, sizeof receiver_memory, &receiver));

    static uint8_t packet[MAX_PACKET];
    Arrivals arrivals = {.latest = -1};
    const uint8_t *bits;
    uint8_t queued = 0;
    for (unsigned tick = 0; queued < PACKETS; tick++) {
        // The host offers a packet at every second tick. If the queue is full, it must offer it again.
        if (tick % 2 == 0) {
            const int32_t result = bmst_packet_sender_push(sender, packet, make_packet(queued, packet));
            if (result != BMST_ERROR_FULL) check(result), queued++;
        }
        // The modem asks for a sub-block at every tick, and gets idle fill if no packet waits.
        check(bmst_packet_sender_next(sender, &bits));
        carry(bits, tick == FADED_SUB_BLOCK, receiver, &arrivals);
    }
    for (check(bmst_packet_sender_finish(sender, &bits)); bits; check(bmst_packet_sender_finish(sender, &bits))) {
        carry(bits, false, receiver, &arrivals);
    }
    check(bmst_packet_receiver_finish(receiver, take_packet, &arrivals));

    bmst_packet_counts counts;
    check(bmst_packet_receiver_counts(receiver, &counts));
    show("packets that arrived: ", counts.packets);
    show("packets lost: ", counts.lost_packets);
    show("sub-blocks heard: ", counts.sub_blocks);
    show("sub-blocks verified: ", counts.verified_sub_blocks);
    show("sub-blocks failed: ", counts.failed_sub_blocks);
    show("most updates in one push: ", counts.most_updates);
    const bool is_counted = counts.lost_packets > 0 && counts.packets + counts.lost_packets == PACKETS;
    return arrivals.faults == 0 && arrivals.latest == PACKETS - 1 && is_counted ? 0 : 1;
}
