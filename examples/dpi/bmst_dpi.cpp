// The C API in the types that DPI-C passes. Each function returns a negative error on failure.

#include <bmst.h>
#include <svdpi.h>

#include <vector>

namespace {
struct Model {
    std::vector<uint8_t> memory;
    bmst_decoder *decoder = nullptr;
    bmst_decided last = {};
};

// 1 if the call decided a sub-block.
int outcome(const Model *model, int32_t result) {
    return result < 0 ? result : model->last.bits != nullptr;
}
}  // namespace

extern "C" int bmst_dpi_open(const char *code, int blocks, int memory, void **handle) {
    bmst_config config = {};
    config.code = code;
    config.blocks = static_cast<uint32_t>(blocks);
    config.memory = static_cast<uint32_t>(memory);
    bmst_sizes sizes;
    if (int32_t result = bmst_get_sizes(&config, &sizes)) return result;
    auto *model = new Model;
    *handle = model;
    model->memory.resize(sizes.decoder_bytes);
    return bmst_decoder_init(&config, model->memory.data(), sizes.decoder_bytes, &model->decoder);
}

extern "C" int bmst_dpi_push(void *handle, const svOpenArrayHandle llrs) {
    auto *model = static_cast<Model *>(handle);
    auto *values = static_cast<const int8_t *>(svGetArrayPtr(llrs));
    auto count = static_cast<size_t>(svSize(llrs, 1));
    return outcome(model, bmst_decoder_push_i8(model->decoder, values, count, &model->last));
}

extern "C" int bmst_dpi_finish(void *handle) {
    auto *model = static_cast<Model *>(handle);
    return outcome(model, bmst_decoder_finish(model->decoder, &model->last));
}

// A bit of the sub-block decided last.
extern "C" int bmst_dpi_bit(void *handle, int index) {
    const bmst_decided &last = static_cast<Model *>(handle)->last;
    if (static_cast<size_t>(index) >= last.bit_count) return BMST_ERROR_LENGTH;
    return last.bits[index / 8] >> (7 - index % 8) & 1;
}

extern "C" void bmst_dpi_close(void *handle) { delete static_cast<Model *>(handle); }
