// A program written against release 0.2.0, which uses the fields and values that it added. Never edit it,
// or the header beside it, to suit a change: fixtures/release/0.2.0/c.txt is what it printed there.

#include <bmst.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { BLOCKS = 192, MEMORY = 4, CODE_BITS = 8 * BLOCKS, LENGTH = 30, BYTES = 2000, MOST = 100000 };

static unsigned char encoder_memory[BMST_ENCODER_BYTES(8, BLOCKS, MEMORY)];
static unsigned char fixed_memory[BMST_FIXED_DECODER_BYTES(8, BLOCKS, MEMORY, 8)];
static unsigned char swift_memory[BMST_DECODER_BYTES(8, BLOCKS, MEMORY, 8)];
// What the release asked for. It must stay enough.
static unsigned char sender_memory[13022], receiver_memory[544525];

static const bmst_config codec = {.code = "8,4", .blocks = BLOCKS, .memory = MEMORY, .outer = BMST_OUTER_DEFAULT};
static uint8_t data[BYTES], sent[MOST], heard[MOST];
static size_t sent_count, heard_count;
static uint32_t state = 1, digest, silences;

#define CHECK(call) check((call), #call)
static void check(int32_t result, const char *call) {
    if (result != BMST_OK) {
        printf("%s: %s\n", call, bmst_error_message(result));
        exit(1);
    }
}

static void mix(uint32_t value) { digest = (digest ^ value) * 16777619u; }

// About normal, with a deviation of 256.
static int noise(void) {
    int sum = 0;
    for (int i = 0; i < 12; i++) sum += (int)((state = state * 1664525u + 1013904223u) >> 24);
    return sum - 1530;
}

static int take(bmst_decoder *decoder, const bmst_decided *decided) {
    int32_t verdict;
    if (!decided->bits) return 0;
    CHECK(bmst_decoder_verdict(decoder, &verdict));
    for (size_t i = 0; i < decided->bit_count / 8; i++) mix(decided->bits[i]);
    mix(decided->iterations), mix(decided->updates), mix(decided->errors_per_billion), mix((uint32_t)verdict);
    return 1;
}

static void frame(const char *name, bmst_config config, unsigned char *memory, size_t bytes) {
    bmst_encoder *encoder;
    bmst_decoder *decoder;
    bmst_sizes sizes;
    bmst_encoded encoded;
    bmst_decided decided;
    int settled = 0;
    CHECK(bmst_get_sizes(&config, &sizes));
    CHECK(bmst_encoder_init(&config, encoder_memory, sizeof encoder_memory, &encoder));
    CHECK(bmst_decoder_init(&config, memory, bytes, &decoder));
    for (int number = 0; number < LENGTH + MEMORY; number++) {
        int8_t llrs[CODE_BITS];
        if (number < LENGTH) CHECK(bmst_encoder_push(encoder, data + number, (sizes.info_bits + 7) / 8, &encoded));
        else CHECK(bmst_encoder_finish(encoder, &encoded));
        for (int i = 0; i < CODE_BITS; i++) llrs[i] = (int8_t)((encoded.bits[i / 8] << i % 8 & 128 ? -14 : 14) + noise() / 24);
        CHECK(bmst_decoder_push_i8(decoder, llrs, CODE_BITS, &decided));
        while (take(decoder, &decided)) {
            settled += decided.settled;
            CHECK(bmst_decoder_poll(decoder, &decided));
        }
    }
    do {
        CHECK(bmst_decoder_finish(decoder, &decided));
        settled += decided.settled;
    } while (take(decoder, &decided));
    printf("%s: latency %u, settled %d, digest %08x\n", name, sizes.latency, settled, digest);
}

static void keep(void *context, const uint8_t *labels, size_t count) {
    (void)context;
    memcpy(sent + sent_count, labels, count);
    sent_count += count;
}

static void hear(void *context, const bmst_event *event) {
    (void)context;
    silences += event->kind == BMST_EVENT_SILENCE;
    if (event->kind != BMST_EVENT_BYTES) return;
    memcpy(heard + heard_count, event->bytes, (size_t)event->count);
    heard_count += (size_t)event->count;
}

// The carrier is 2% off, and the capture may pause for so many samples in its middle.
static void radio(size_t pause) {
    const bmst_link_config config = {.codec = codec, .length = 12, .modulation = BMST_MODULATION_QPSK};
    const bmst_receiver_config given = {.wide_carrier = 1, .swift = 1};
    const double step[2] = {0.9921147013144779, 0.12533323356430426};
    double turn[2] = {1, 0};
    bmst_sender *sender;
    bmst_receiver *receiver;
    sent_count = heard_count = silences = 0;
    CHECK(bmst_sender_init(&config, sender_memory, sizeof sender_memory, &sender));
    CHECK(bmst_receiver_init(&given, receiver_memory, sizeof receiver_memory, &receiver));
    CHECK(bmst_sender_push(sender, data, BYTES, keep, NULL));
    CHECK(bmst_sender_finish(sender, keep, NULL));
    for (size_t at = 0; at < sent_count + pause; at++) {
        float point[2] = {0, 0};
        if (at < 12000 || at >= 12000 + pause) CHECK(bmst_modulation_point(BMST_MODULATION_QPSK, sent[at < 12000 ? at : at - pause], point));
        const float sample[2] = {(float)(point[0] * turn[0] - point[1] * turn[1] + noise() / 2048.0),
                                 (float)(point[0] * turn[1] + point[1] * turn[0] + noise() / 2048.0)};
        const double next = turn[0] * step[0] - turn[1] * step[1];
        turn[1] = turn[0] * step[1] + turn[1] * step[0], turn[0] = next;
        CHECK(bmst_receiver_push_f32(receiver, sample, 1, hear, NULL));
    }
    CHECK(bmst_receiver_finish(receiver, hear, NULL));
    printf("radio: whole %d, silences %u\n", heard_count == BYTES && !memcmp(heard, data, BYTES), silences);
}

int main(void) {
    bmst_config config = codec;
    for (int i = 0; i < BYTES; i++) data[i] = (uint8_t)(i * i % 251);
    printf("new enough %d, reserved %d\n", bmst_version() >= 200, sizeof config.reserved == 4 * (BMST_CONFIG_RESERVED));
    config.schedule = BMST_SCHEDULE_SWIFT;
    frame("swift", config, swift_memory, sizeof swift_memory);
    config.schedule = BMST_SCHEDULE_FIXED;
    frame("fixed", config, fixed_memory, sizeof fixed_memory);
    config.max_updates = 22, config.outer_after = 1;
    frame("capped", config, fixed_memory, sizeof fixed_memory);
    config = codec, config.program = "C0 N1 K1 M2 K2 C2 K1 O1 K0";
    frame("program", config, fixed_memory, sizeof fixed_memory);
    config.schedule = BMST_SCHEDULE_SWIFT;
    frame("first pass", config, swift_memory, sizeof swift_memory);
    config.schedule = BMST_SCHEDULE_LEAN;
    printf("a program under lean: %d\n", bmst_config_check(&config, NULL, 0));
    radio(0);
    radio(30000);
    return 0;
}
