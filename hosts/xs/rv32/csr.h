// Control registers. The extension is named here and not in -march, where it would hide the C library's builds from GCC.
#define WITH_CSR(instruction) ".option push\n.option arch, +zicsr\n" instruction "\n.option pop"
#define READ_CSR(name) ({ uint32_t value; __asm__ volatile(WITH_CSR("csrr %0, " #name) : "=r"(value) : : "memory"); value; })
#define WRITE_CSR(name, value) __asm__ volatile(WITH_CSR("csrw " #name ", %0") : : "r"(value) : "memory")
#define SET_CSR(name, bits) __asm__ volatile(WITH_CSR("csrs " #name ", %0") : : "r"(bits) : "memory")
#define CLEAR_CSR(name, bits) __asm__ volatile(WITH_CSR("csrc " #name ", %0") : : "r"(bits) : "memory")
