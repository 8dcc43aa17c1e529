/* The header's compile-time sizes cover the exact ones, with little to spare. */
#include "bmst.h"
#include <stdio.h>

static unsigned char memory[BMST_DECODER_BYTES(8, 64, 3, 8)];

static int covers(size_t bound, size_t exact) { return bound >= exact && bound <= 2 * exact + 8192; }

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
    return bmst_version() != BMST_VERSION || bmst_decoder_init(&config, memory, sizeof memory, &decoder);
}
