// Decodes what `bmst encode | bmst channel` wrote, from standard input to standard output.

#include <bmst.h>
#include <stdio.h>
#include <stdlib.h>

static void check(int32_t result) {
    if (result == BMST_OK) return;
    fprintf(stderr, "error: %s\n", bmst_error_message(result));
    exit(2);
}

static void take(void *file, const bmst_event *event) {
    if (event->kind == BMST_EVENT_BYTES) fwrite(event->bytes, 1, event->count, file);
    if (event->kind == BMST_EVENT_DAMAGED) {
        fprintf(stderr, "damage from byte %llu\n", (unsigned long long)event->first);
    }
}

int main(int argc, char **argv) {
    bmst_stream_config config = {.codec = {.code = "8,4", .memory = 5}};
    if (argc > 1) config.codec.backend = (uint32_t)atoi(argv[1]); // A BMST_BACKEND_ value.
    size_t encoder_bytes, decoder_bytes, count;
    check(bmst_stream_get_sizes(&config, &encoder_bytes, &decoder_bytes));
    void *memory = malloc(decoder_bytes);
    bmst_stream_decoder *decoder;
    check(bmst_stream_decoder_init(&config, memory, decoder_bytes, &decoder));

    float llrs[4096];
    while ((count = fread(llrs, sizeof *llrs, 4096, stdin)) > 0) {
        check(bmst_stream_decoder_push_f32(decoder, llrs, count, take, stdout));
    }
    bmst_summary summary;
    check(bmst_stream_decoder_finish(decoder, take, stdout, &summary));
    free(memory);
    return summary.intact && fflush(stdout) == 0 && !ferror(stdout) ? 0 : 1;
}
