/* A QEMU plugin that counts guest instructions, in all and up to each system call. Debian ships no header, so it declares what it uses.
 * Build it with -DVERSION=1 for QEMU 7.2, and -DVERSION=4 for 10.0. */
#include <stdint.h>
#include <stdio.h>

int qemu_plugin_version = VERSION;

size_t qemu_plugin_tb_n_insns(const void *block);
void qemu_plugin_register_vcpu_tb_trans_cb(uint64_t id, void (*callback)(uint64_t, void *));
void qemu_plugin_register_vcpu_tb_exec_cb(void *block, void (*callback)(unsigned, void *), int flags, void *data);
void qemu_plugin_register_atexit_cb(uint64_t id, void (*callback)(uint64_t, void *), void *data);
void qemu_plugin_register_vcpu_syscall_cb(uint64_t id, void (*callback)(void));

static unsigned long long count;

static void called(void) { fprintf(stderr, "call: %llu\n", count); }

static void ran(unsigned, void *instructions) { count += (size_t)instructions; }

static void translated(uint64_t, void *block) {
    qemu_plugin_register_vcpu_tb_exec_cb(block, ran, 0, (void *)qemu_plugin_tb_n_insns(block));
}

static void report(uint64_t, void *) { fprintf(stderr, "instructions: %llu\n", count); }

int qemu_plugin_install(uint64_t id, const void *, int, char **) {
    qemu_plugin_register_vcpu_tb_trans_cb(id, translated);
    qemu_plugin_register_vcpu_syscall_cb(id, called);
    qemu_plugin_register_atexit_cb(id, report, NULL);
    return 0;
}
