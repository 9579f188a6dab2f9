/* QEMU's virt board, which starts at the first byte of its RAM. picolibc lays out the sections. */
__flash = 0x80000000;
__flash_size = 1M;
__ram = 0x80100000;
__ram_size = 4M;
__stack_size = 32K;
INCLUDE picolibcpp.ld
