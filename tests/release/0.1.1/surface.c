// A program written against release 0.1.1, which calls the functions that it added. Never edit it, or
// the header beside it, to suit a change: fixtures/release/0.1.1/c.txt is what it printed there.

#include <bmst.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { BLOCKS = 200, MEMORY = 3, CODE_BITS = 8 * BLOCKS, BYTES = 2000, MOST = 100000 };

// What the release asked for. It must stay enough.
static unsigned char stream_encoder_memory[8350], stream_decoder_memory[265758];
static unsigned char sender_memory[15134], receiver_memory[545565];
static unsigned char decoder_memory[BMST_DECODER_BYTES(8, BLOCKS, MEMORY, 8)];
static unsigned char encoder_memory[BMST_ENCODER_BYTES(8, BLOCKS, MEMORY)];

static const bmst_config codec = {
    .code = "8,4", .blocks = BLOCKS, .memory = MEMORY, .outer = BMST_OUTER_DEFAULT, .schedule = BMST_SCHEDULE_LEAN};
static uint8_t data[BYTES], sent[MOST];
static size_t sent_count;
static uint32_t state = 1, digest;

#define CHECK(call) check((call), #call)
static void check(int32_t result, const char *call) {
    if (result != BMST_OK) {
        printf("%s: %s\n", call, bmst_error_message(result));
        exit(1);
    }
}

static void mix(uint64_t value) { digest = (digest ^ (uint32_t)value) * 16777619u; }

// About normal, with a deviation of 1.
static float noise(void) {
    int sum = 0;
    for (int i = 0; i < 12; i++) sum += (int)((state = state * 1664525u + 1013904223u) >> 24);
    return (float)(sum - 1530) / 256;
}

static float llr(const uint8_t *bits, size_t at) { return 4.0f * ((bits[at / 8] << at % 8 & 128 ? -1 : 1) + 0.6875f * noise()); }

static void keep(void *context, const uint8_t *bytes, size_t count) {
    (void)context;
    memcpy(sent + sent_count, bytes, count);
    sent_count += count;
    for (size_t i = 0; i < count; i++) mix(bytes[i]);
}

static void show(const bmst_summary *summary) {
    printf("%d bytes, %d sub-blocks, %d unsettled, end %u, intact %d %d %d %d, digest %08x\n", (int)summary->bytes,
           (int)summary->sub_blocks, (int)summary->unsettled, summary->end, summary->intact, summary->records_ended,
           summary->surplus, summary->newer_version, digest);
}

static void hear(void *context, const bmst_event *event) {
    (void)context;
    if (event->kind == BMST_EVENT_LEVEL || event->kind > BMST_EVENT_REFUSED) return;
    mix(event->kind), mix(event->detail), mix(event->first), mix(event->count), mix((uint64_t)event->offset);
    for (size_t i = 0; event->kind == BMST_EVENT_BYTES && i < event->count; i++) mix(event->bytes[i]);
    if (event->sub_block) mix(event->sub_block->iterations), mix(event->sub_block->updates), mix((uint64_t)event->verdict);
    if (event->summary) show(event->summary);
}

static void sub_blocks(void) {
    bmst_encoder *encoder;
    bmst_decoder *decoder;
    bmst_encoded encoded;
    bmst_decided decided;
    bmst_sizes sizes;
    int32_t verdict;
    int8_t counts[CODE_BITS];
    CHECK(bmst_get_sizes(&codec, &sizes));
    CHECK(bmst_encoder_init(&codec, encoder_memory, sizeof encoder_memory, &encoder));
    CHECK(bmst_decoder_init(&codec, decoder_memory, sizeof decoder_memory, &decoder));
    for (int i = 0; i < 12; i++) {
        CHECK(bmst_encoder_push(encoder, data + i, sizes.info_bits / 8, &encoded));
        for (size_t at = 0; at < CODE_BITS; at++) counts[at] = (int8_t)(4 * llr(encoded.bits, at));
        CHECK(bmst_decoder_push_i8(decoder, counts, CODE_BITS, &decided));
        while (decided.bits) {
            CHECK(bmst_decoder_verdict(decoder, &verdict));
            printf("%d after push %d: verdict %d, %u updates, right %d\n", (int)decided.index, i, verdict, decided.updates,
                   !memcmp(decided.bits, data + decided.index, sizes.info_bits / 8));
            CHECK(bmst_decoder_poll(decoder, &decided));
        }
    }
}

static void stream(void) {
    const bmst_stream_config config = {.codec = codec, .length = 12, .reach = 12};
    bmst_stream_encoder *encoder;
    bmst_stream_decoder *decoder;
    bmst_summary summary;
    size_t needs[2];
    const int16_t wrong_type = 1;
    CHECK(bmst_stream_get_sizes(&config, &needs[0], &needs[1]));
    CHECK(bmst_stream_encoder_init(&config, stream_encoder_memory, sizeof stream_encoder_memory, &encoder));
    CHECK(bmst_stream_decoder_init(&config, stream_decoder_memory, sizeof stream_decoder_memory, &decoder));
    CHECK(bmst_stream_encoder_set_code(encoder, "8,4"));
    CHECK(bmst_stream_decoder_set_code(decoder, "8,4"));
    CHECK(bmst_stream_encoder_push(encoder, data, BYTES, keep, NULL));
    CHECK(bmst_stream_encoder_finish(encoder, keep, NULL));
    printf("wrong type: %d\n", bmst_stream_decoder_push_i16(decoder, &wrong_type, 1, hear, NULL));
    for (size_t at = 0; at < 8 * sent_count; at++) {
        const float value = llr(sent, at);
        const int8_t erased = 0;
        if (at / CODE_BITS == 4) CHECK(bmst_stream_decoder_push_i8(decoder, &erased, 1, hear, NULL));
        else CHECK(bmst_stream_decoder_push_f32(decoder, &value, 1, hear, NULL));
    }
    CHECK(bmst_stream_decoder_end_frame(decoder, hear, NULL));
    CHECK(bmst_stream_decoder_finish(decoder, hear, NULL, &summary));
    show(&summary);
}

static void radio(uint32_t modulation) {
    const bmst_link_config config = {.codec = codec, .length = 12, .modulation = modulation, .spread = 2};
    const bmst_receiver_config given = {.backend = BMST_BACKEND_AUTO};
    bmst_sender *sender;
    bmst_receiver *receiver;
    size_t needs[2];
    sent_count = 0;
    CHECK(bmst_link_get_sizes(&config, 12, &needs[0], &needs[1]));
    CHECK(bmst_sender_init(&config, sender_memory, sizeof sender_memory, &sender));
    CHECK(bmst_receiver_init(&given, receiver_memory, sizeof receiver_memory, &receiver));
    CHECK(bmst_sender_push(sender, data, BYTES, keep, NULL));
    CHECK(bmst_sender_finish(sender, keep, NULL));
    for (size_t at = 0; at < sent_count; at++) {
        float point[2];
        CHECK(bmst_modulation_point(modulation, sent[at], point));
        point[0] += noise() / 16, point[1] += noise() / 16;
        const int16_t counts[2] = {(int16_t)(1024 * point[0]), (int16_t)(1024 * point[1])};
        if (modulation % 2) CHECK(bmst_receiver_push_i16(receiver, counts, 1, hear, NULL));
        else CHECK(bmst_receiver_push_f32(receiver, point, 1, hear, NULL));
    }
    CHECK(bmst_receiver_finish(receiver, hear, NULL));
}

int main(void) {
    bmst_config narrow = {.code = "8,4", .memory = MEMORY, .total_bits = 6};
    for (int i = 0; i < BYTES; i++) data[i] = (uint8_t)(i % 251);
    CHECK(bmst_config_fit_scale(&narrow));
    CHECK(bmst_self_test(BMST_BACKEND_AUTO));
    printf("scale %u, new enough %d\n", narrow.scale_quarters, bmst_version() >= BMST_VERSION);
    sub_blocks();
    stream();
    for (uint32_t modulation = BMST_MODULATION_BPSK; modulation <= BMST_MODULATION_64QAM; modulation++) radio(modulation);
    return 0;
}
