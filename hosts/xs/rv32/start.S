// QEMU loads the sections in place and zeroes the rest.
.option arch, +zicsr

.section .reset, "ax"
.global _start
_start:
  la sp, __harness_stack
  la tp, __tls_base
  la t0, trap
  csrw mtvec, t0
#ifdef __riscv_flen
  li t0, 0x2000 // mstatus.FS: turns the FPU on
  csrs mstatus, t0
#endif
  call main
  tail _exit

.text
// call_on_stack(function, top)
.global call_on_stack
call_on_stack:
  sw sp, -4(a1)
  sw ra, -8(a1)
  addi sp, a1, -16
  jalr a0
  lw ra, 8(sp)
  lw sp, 12(sp)
  ret

// Calls on_trap(ra, sp) on a stack of its own. on_trap uses no floats, and only the registers that a C function may.
.macro each_register instruction
  .set offset, 0
  .irp name, ra, t0, t1, t2, t3, t4, t5, t6, a0, a1, a2, a3, a4, a5, a6, a7
    \instruction \name, offset(sp)
    .set offset, offset + 4
  .endr
.endm

.balign 4
trap:
  csrw mscratch, sp
  la sp, trap_stack - 64
  each_register sw
  mv a0, ra
  csrr a1, mscratch
  call on_trap
  each_register lw
  csrr sp, mscratch
  mret

.section .harness, "aw", @nobits
.balign 16
.space 4096
trap_stack:
