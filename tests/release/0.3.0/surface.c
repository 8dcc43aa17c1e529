// A program written against release 0.3.0, which uses the fields and calls that it added. Never edit it,
// or the header beside it, to suit a change: fixtures/release/0.3.0/c.txt is what it printed there.
// A preset's decoder may improve, so of a preset it prints the data and not the counts.

#include <bmst.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { BLOCKS = 192, MEMORY = 4, CODE_BITS = 8 * BLOCKS, LENGTH = 30, BYTES = 3000, MOST = 400000 };

static unsigned char encoder_memory[BMST_ENCODER_BYTES(8, BLOCKS, MEMORY)];
static unsigned char decoder_memory[BMST_DECODER_BYTES(8, BLOCKS, MEMORY, 8)];
static unsigned char sender_memory[60000], receiver_memory[2000000];

static uint8_t data[BYTES], sent[MOST], heard[MOST];
static size_t sent_count, heard_count;
static uint32_t state = 1, bits_digest, counts_digest, rates_seen, missed;
static float last_level;

#define CHECK(call) check((call), #call)
static void check(int32_t result, const char *call) {
    if (result != BMST_OK) {
        printf("%s: %s\n", call, bmst_error_message(result));
        exit(1);
    }
}

static void mix(uint32_t *digest, uint32_t value) { *digest = (*digest ^ value) * 16777619u; }

// About normal, with a deviation of 256.
static int noise(void) {
    int sum = 0;
    for (int i = 0; i < 12; i++) sum += (int)((state = state * 1664525u + 1013904223u) >> 24);
    return sum - 1530;
}

static int take(const bmst_decided *decided) {
    if (!decided->bits) return 0;
    for (size_t i = 0; i < decided->bit_count / 8; i++) mix(&bits_digest, decided->bits[i]);
    mix(&counts_digest, decided->iterations), mix(&counts_digest, decided->updates);
    return 1;
}

// The rate falls from 1/2 to 3/8 in the middle of the frame.
static void frame(const char *name, bmst_config config) {
    bmst_encoder *encoder;
    bmst_decoder *decoder;
    bmst_encoded encoded;
    bmst_decided decided;
    size_t takes = 0, gives = 0;
    int settled = 0;
    bits_digest = counts_digest = 0;
    config.code = "8,4", config.blocks = BLOCKS, config.memory = MEMORY;
    CHECK(bmst_encoder_init(&config, encoder_memory, sizeof encoder_memory, &encoder));
    CHECK(bmst_decoder_init(&config, decoder_memory, sizeof decoder_memory, &decoder));
    for (int number = 0; number < LENGTH + MEMORY; number++) {
        int8_t llrs[CODE_BITS];
        if (number == LENGTH / 2) {
            CHECK(bmst_encoder_set_code(encoder, "8,3"));
            CHECK(bmst_decoder_set_code(decoder, "8,3"));
        }
        CHECK(bmst_encoder_payload_bits(encoder, &takes));
        CHECK(bmst_decoder_payload_bits(decoder, &gives));
        if (number < LENGTH) CHECK(bmst_encoder_push(encoder, data + number, (takes + 7) / 8, &encoded));
        else CHECK(bmst_encoder_finish(encoder, &encoded));
        for (int i = 0; i < CODE_BITS; i++) llrs[i] = (int8_t)((encoded.bits[i / 8] << i % 8 & 128 ? -18 : 18) + noise() / 22);
        CHECK(bmst_decoder_push_i8(decoder, llrs, CODE_BITS, &decided));
        while (take(&decided)) {
            settled += decided.settled;
            CHECK(bmst_decoder_poll(decoder, &decided));
        }
    }
    do {
        CHECK(bmst_decoder_finish(decoder, &decided));
        settled += decided.settled;
    } while (take(&decided));
    printf("%s: payload %zu and %zu, settled %d, bits %08x, counts %08x\n", name, takes, gives, settled, bits_digest,
           config.preset == BMST_PRESET_NONE ? counts_digest : 0);
}

static void preset_sizes(uint32_t preset, const char *code, size_t released_bytes) {
    const bmst_config config = {.code = code, .preset = preset};
    bmst_sizes sizes;
    CHECK(bmst_get_sizes(&config, &sizes));
    printf("preset %u, %s: %zu of %zu bits, fits %d\n", preset, code, sizes.info_bits, sizes.code_bits,
           sizes.decoder_bytes <= released_bytes);
}

static void keep(void *context, const uint8_t *labels, size_t count) {
    (void)context;
    memcpy(sent + sent_count, labels, count);
    sent_count += count;
}

static void hear(void *context, const bmst_event *event) {
    (void)context;
    missed += event->kind == BMST_EVENT_MISSED;
    if (event->kind == BMST_EVENT_RATE) rates_seen |= 1u << event->detail, last_level = event->level;
    if (event->kind != BMST_EVENT_BYTES) return;
    memcpy(heard + heard_count, event->bytes, (size_t)event->count);
    heard_count += (size_t)event->count;
}

// Es/N0 is 9 dB. The capture starts at symbol `first`.
static void receive(uint32_t preset, size_t first) {
    const bmst_receiver_config given = {.preset = preset};
    bmst_receiver *receiver;
    heard_count = rates_seen = missed = 0, last_level = 0;
    CHECK(bmst_receiver_init(&given, receiver_memory, sizeof receiver_memory, &receiver));
    for (size_t at = first; at < sent_count; at++) {
        float sample[2];
        CHECK(bmst_modulation_point(BMST_MODULATION_QPSK, sent[at], sample));
        for (int part = 0; part < 2; part++) sample[part] += (float)noise() / 1024;
        CHECK(bmst_receiver_push_f32(receiver, sample, 1, hear, NULL));
    }
    CHECK(bmst_receiver_finish(receiver, hear, NULL));
    printf("received: whole %d, rates %04x, near 9 dB %d, missed %u\n", heard_count == BYTES && !memcmp(heard, data, BYTES),
           rates_seen, last_level > 8 && last_level < 10, missed);
}

static void send(bmst_link_config config) {
    bmst_sender *sender;
    uint32_t digest = 0;
    sent_count = 0, config.modulation = BMST_MODULATION_QPSK;
    CHECK(bmst_sender_init(&config, sender_memory, sizeof sender_memory, &sender));
    printf("set_rate: %d\n", bmst_sender_set_rate(sender, 0.5));
    CHECK(bmst_sender_push(sender, data, BYTES / 2, keep, NULL));
    printf("set_esn0: %d\n", bmst_sender_set_esn0(sender, 6.0));
    CHECK(bmst_sender_push(sender, data + BYTES / 2, BYTES / 2, keep, NULL));
    CHECK(bmst_sender_finish(sender, keep, NULL));
    for (size_t at = 0; at < sent_count; at++) mix(&digest, sent[at]);
    printf("sent: %zu symbols, %08x\n", sent_count, digest);
}

int main(void) {
    for (int i = 0; i < BYTES; i++) data[i] = (uint8_t)(i * i % 251);
    printf("new enough %d\n", bmst_version() >= 300);
    frame("ladder", (bmst_config){.outer = 4, .program = "N1 K1 O1 K0; N1 K1 N2 K2 C2 K1 O1 K0", .tuning = "min_sum_rungs=1,map_after=3"});
    frame("fast", (bmst_config){.preset = BMST_PRESET_FAST});
    frame("fast and fixed", (bmst_config){.preset = BMST_PRESET_FAST, .schedule = BMST_SCHEDULE_FIXED});
    frame("limit", (bmst_config){.preset = BMST_PRESET_LIMIT});
    preset_sizes(BMST_PRESET_FAST, "8,4", 853630);
    preset_sizes(BMST_PRESET_FAST, "16,12", 833662);
    preset_sizes(BMST_PRESET_LIMIT, "16,4", 14975806);
    send((bmst_link_config){.codec = {.blocks = 256}, .adaptive = 1, .name = 0x5EED});
    receive(BMST_PRESET_NONE, 0);
    send((bmst_link_config){.codec = {.code = "8,4", .blocks = BLOCKS, .preset = BMST_PRESET_LIMIT}});
    receive(BMST_PRESET_LIMIT, 0);
    receive(BMST_PRESET_FAST, 12000);
    return 0;
}
