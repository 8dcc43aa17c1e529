# A boot sector that enters long mode with AVX-512 on, loads the program and calls `entry`.
.intel_syntax noprefix
.section .boot, "ax"
.code16
.globl _start
_start:
    cli
    xor ax, ax
    mov ds, ax
    mov es, ax
    in al, 0x92                     # the A20 gate
    or al, 2
    out 0x92, al

    mov di, 0x1000                  # three page tables that map 32 MiB one to one
    xor ax, ax
    mov cx, 0x1800
    cld
    rep stosw
    mov word ptr [0x1000], 0x2003
    mov word ptr [0x2000], 0x3003
    mov di, 0x3000
    mov eax, 0x83
    mov cx, 16
1:  mov [di], eax
    add di, 8
    add eax, 0x200000
    loop 1b

    mov eax, 0x1000
    mov cr3, eax
    mov eax, 0x40620                # PAE, SSE and XSAVE
    mov cr4, eax
    mov ecx, 0xC0000080             # long mode
    rdmsr
    or ax, 0x100
    wrmsr
    lgdt [gdt_pointer]
    mov eax, 0x80000033
    mov cr0, eax
    ljmp 8, offset long_mode
.code64
long_mode:
    xor ecx, ecx
    xor edx, edx
    mov eax, 0xE7                   # x87, SSE, AVX and AVX-512 state
    xsetbv
    mov esp, 0x400000

    mov edi, 0x400000               # the sectors after this one, by ATA polling
    xor ebx, ebx
2:  inc ebx
    mov dx, 0x1F2
    mov al, 1                       # one sector
    out dx, al
    lea eax, [ebx + 0xE0000000]     # its address, for drive 0
    mov ecx, 4
3:  inc edx
    out dx, al
    shr eax, 8
    loop 3b
    inc edx
    mov al, 0x20                    # read
    out dx, al
4:  in al, dx
    and al, 0x88
    cmp al, 0x08
    jne 4b
    mov dx, 0x1F0
    mov ecx, 256
    rep insw
    cmp edi, offset payload_end
    jb 2b
    call entry

.align 8
gdt:
    .quad 0, 0x00209A0000000000
gdt_pointer:
    .word 15
    .long gdt
.org 510
    .word 0xAA55

# What compiled code expects of a C library.
.text
.globl memcpy, memmove, memset, bcmp, memcmp, strlen, rust_eh_personality, _Unwind_Resume
memmove:
    cmp rdi, rsi
    jbe memcpy
    mov rax, rdi
    lea rdi, [rdi + rdx - 1]
    lea rsi, [rsi + rdx - 1]
    mov rcx, rdx
    std
    rep movsb
    cld
    ret
memcpy:
    mov rax, rdi
    mov rcx, rdx
    rep movsb
    ret
memset:
    mov r8, rdi
    mov eax, esi
    mov rcx, rdx
    rep stosb
    mov rax, r8
    ret
bcmp:
memcmp:
    xor eax, eax
    mov rcx, rdx
    repe cmpsb
    seta al
    sbb eax, 0
    ret
strlen:
    or rax, -1
1:  inc rax
    cmp byte ptr [rdi + rax], 0
    jne 1b
    ret
rust_eh_personality:
_Unwind_Resume:
    ud2
.section .note.GNU-stack, "", @progbits
