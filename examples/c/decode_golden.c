// Encodes and decodes the golden set fixtures/golden/rate-half, and compares every bit.

#include <bmst.h>
#include <stdio.h>
#include <stdlib.h>

enum { BLOCKS = 64, MEMORY = 3, LENGTH = 8, INFO_BITS = 4 * BLOCKS, CODE_BITS = 8 * BLOCKS };

static int8_t llrs[LENGTH + MEMORY][CODE_BITS];
static int8_t code[LENGTH + MEMORY][CODE_BITS];
static int8_t info[LENGTH][INFO_BITS];
static int8_t decisions[LENGTH][INFO_BITS];
static int8_t iterations[LENGTH];

static void require(bool holds, const char *fault) {
    if (!holds) {
        fprintf(stderr, "error: %s\n", fault);
        exit(1);
    }
}

static void check(int32_t result) { require(result == BMST_OK, bmst_error_message(result)); }

static void load(const char *folder, const char *name, void *words, size_t count) {
    char path[4096];
    snprintf(path, sizeof path, "%s/%s", folder, name);
    FILE *file = fopen(path, "r");
    require(file != NULL, "cannot open a file of the set");
    for (size_t i = 0; i < count; i++) {
        require(fscanf(file, "%hhx", (unsigned char *)words + i) == 1, "a file of the set is cut");
    }
    fclose(file);
}

static bool same_bits(const uint8_t *packed, const int8_t *bits, size_t count) {
    for (size_t i = 0; i < count; i++) {
        if ((packed[i / 8] >> (7 - i % 8) & 1) != bits[i]) {
            return false;
        }
    }
    return true;
}

static void encode(const bmst_config *config, void *memory, size_t bytes) {
    bmst_encoder *encoder;
    check(bmst_encoder_init(config, memory, bytes, &encoder));
    for (size_t t = 0; t < LENGTH + MEMORY; t++) {
        bmst_encoded out;
        if (t < LENGTH) {
            uint8_t packed[INFO_BITS / 8] = {0};
            for (size_t i = 0; i < INFO_BITS; i++) {
                packed[i / 8] |= (uint8_t)(info[t][i] << (7 - i % 8));
            }
            check(bmst_encoder_push(encoder, packed, sizeof packed, &out));
        } else {
            check(bmst_encoder_finish(encoder, &out));
        }
        require(out.bits != NULL && same_bits(out.bits, code[t], CODE_BITS), "code bits differ");
    }
}

static void decode(const bmst_config *config, void *memory, size_t bytes) {
    bmst_decoder *decoder;
    check(bmst_decoder_init(config, memory, bytes, &decoder));
    size_t decided = 0;
    for (size_t t = 0;; t++) {
        bmst_decided out;
        bool pushing = t < LENGTH + MEMORY;
        check(pushing ? bmst_decoder_push_i8(decoder, llrs[t], CODE_BITS, &out)
                      : bmst_decoder_finish(decoder, &out));
        if (out.bits != NULL) {
            require(decided < LENGTH && out.settled, "a sub-block did not settle");
            require(same_bits(out.bits, decisions[decided], INFO_BITS), "decisions differ");
            require(out.iterations == (uint32_t)iterations[decided++], "iterations differ");
        } else if (!pushing) {
            break;
        }
    }
    bool tail_matches;
    check(bmst_decoder_tail_matches(decoder, &tail_matches));
    require(decided == LENGTH && tail_matches, "the frame did not end as it should");
}

int main(int argc, char **argv) {
    require(argc == 2, "give the folder of the set");
    load(argv[1], "llrs.hex", llrs, sizeof llrs);
    load(argv[1], "code.hex", code, sizeof code);
    load(argv[1], "info.hex", info, sizeof info);
    load(argv[1], "decisions.hex", decisions, sizeof decisions);
    load(argv[1], "iterations.hex", iterations, sizeof iterations);

    const bmst_config config = {.code = "8,4", .blocks = BLOCKS, .memory = MEMORY};
    char fault[120];
    require(bmst_config_check(&config, fault, sizeof fault) == BMST_OK, fault);
    bmst_sizes sizes;
    check(bmst_get_sizes(&config, &sizes));

    // Firmware would use static arrays. Exact heap blocks let valgrind see any overrun.
    void *encoder_memory = malloc(sizes.encoder_bytes);
    void *decoder_memory = malloc(sizes.decoder_bytes);
    encode(&config, encoder_memory, sizes.encoder_bytes);
    decode(&config, decoder_memory, sizes.decoder_bytes);
    free(encoder_memory);
    free(decoder_memory);
    printf("%d sub-blocks match, with %zu bytes to encode and %zu to decode\n", LENGTH,
           sizes.encoder_bytes, sizes.decoder_bytes);
    return 0;
}
