/* The header's compile-time sizes cover the exact ones, with little to spare. */
#include "bmst.h"
#include <stdio.h>

static unsigned char memory[BMST_DECODER_BYTES(8, 64, 3, 8)];

static int covers(size_t bound, size_t exact) { return bound >= exact && bound <= 2 * exact + 8192; }

/* The presets' macros are exact. */
static int presets_are_exact(void) {
    for (unsigned each = 0; each < 3 * 22 * 2; each++) {
        const unsigned preset = 1 + each % 3, place = each / 3 % 22, n = place < 7 ? 8 : 16;
        const unsigned k = place < 7 ? place + 1 : place - 6, spread = each < 66 ? 1 : 5, longest = 1 + 61 * each;
        char code[16];
        bmst_packet_config packets = {.codec = {.code = code, .preset = preset}, .spread = spread, .max_packet = longest};
        bmst_config config = packets.codec;
        bmst_sizes sizes;
        size_t sender, receiver;
        int32_t needed;
        sprintf(code, "%u,%u", n, k);
        config.precision = each < 66 ? 8 : 16;
        if (bmst_get_sizes(&config, &sizes) || bmst_packet_get_sizes(&packets, &sender, &receiver) ||
            bmst_needed_esn0(preset, code, &needed) || sizes.code_bits != BMST_PRESET_CODE_BITS(preset, n, k) ||
            sizes.encoder_bytes != BMST_PRESET_ENCODER_BYTES(preset, n, k) ||
            sizes.decoder_bytes != BMST_PRESET_DECODER_BYTES(preset, n, k, config.precision) ||
            sender != BMST_PACKET_SENDER_BYTES(preset, n, k, spread, longest) ||
            receiver != BMST_PACKET_RECEIVER_BYTES(preset, n, k, spread, longest)) {
            fprintf(stderr, "the macros of preset %u are off for %s: the encoder by %ld, the decoder by %ld\n", preset, code,
                    (long)(BMST_PRESET_ENCODER_BYTES(preset, n, k) - sizes.encoder_bytes),
                    (long)(BMST_PRESET_DECODER_BYTES(preset, n, k, config.precision) - sizes.decoder_bytes));
            return 0;
        }
    }
    return 1;
}

int main(void) {
    const char *codes[] = {"2,1", "8,4", "16,15", "16,8+16,8+16,8+16,9"};
    const unsigned rows[] = {2, 8, 16, 64}, blocks[] = {1, 64, 65, 1250, 100000};
    bmst_config config = {0};
    bmst_decoder *decoder;
    for (unsigned each = 0; each < 4 * 5 * 2 * 2 * 65; each++) {
        const unsigned code = each % 4, m = each / 80;
        bmst_sizes sizes;
        config.code = codes[code];
        config.blocks = blocks[each / 4 % 5];
        config.precision = each / 20 % 2 ? 16 : 8;
        config.soft_output = each / 40 % 2;
        config.outer = config.soft_output && config.blocks > 1000 && m > 0;
        config.memory = m;
        if (bmst_get_sizes(&config, &sizes) != BMST_OK ||
            !covers(BMST_ENCODER_BYTES(rows[code], config.blocks, m), sizes.encoder_bytes) ||
            !covers(BMST_DECODER_BYTES(rows[code], config.blocks, m, config.precision), sizes.decoder_bytes)) {
            fprintf(stderr, "no fit for %s, B=%u, m=%u\n", config.code, (unsigned)config.blocks, m);
            return 1;
        }
        bmst_config fixed = config;
        fixed.schedule = BMST_SCHEDULE_FIXED;
        fixed.delay = m;
        if (m <= 50 && (bmst_get_sizes(&fixed, &sizes) != BMST_OK ||
            !covers(BMST_FIXED_DECODER_BYTES(rows[code], config.blocks, m, config.precision), sizes.decoder_bytes))) {
            fprintf(stderr, "no fit under fixed for %s, B=%u, m=%u\n", config.code, (unsigned)config.blocks, m);
            return 1;
        }
    }
    config = (bmst_config){.code = "8,4", .blocks = 64, .memory = 3};
    return !presets_are_exact() || bmst_version() != BMST_VERSION ||
           bmst_decoder_init(&config, memory, sizeof memory, &decoder);
}
