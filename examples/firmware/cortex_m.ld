/* QEMU's mps2-an386 and mps2-an500. The stack lies first in RAM, so an overflow cannot reach the state. */
MEMORY {
  FLASH (rx) : ORIGIN = 0x00000000, LENGTH = 1M
  RAM (rw) : ORIGIN = 0x20000000, LENGTH = 1M
  STORAGE (rw) : ORIGIN = 0x20100000, LENGTH = 3M
}
ENTRY(reset)
SECTIONS {
  .text : {
    LONG(stack_top)
    KEEP(*(.vectors))
    *(.text* .rodata*)
    . = ALIGN(4);
    init_start = .;
    KEEP(*(SORT(.init_array.*) .init_array))
    init_end = .;
  } > FLASH
  .ARM.exidx : { *(.ARM.exidx*) } > FLASH
  .stack (NOLOAD) : { stack_bottom = .; . += 32K; stack_top = .; } > RAM
  .data : ALIGN(8) { data_start = .; *(.data*) . = ALIGN(4); data_end = .; } > RAM AT> FLASH
  .bss (NOLOAD) : { bss_start = .; *(.bss* COMMON) . = ALIGN(4); bss_end = .; } > RAM
  data_image = LOADADDR(.data);
  storage_start = ORIGIN(STORAGE);
  storage_end = ORIGIN(STORAGE) + LENGTH(STORAGE);
}
