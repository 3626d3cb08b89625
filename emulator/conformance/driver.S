// Runs test cases under qemu-user. `qemu.ts` defines the capitalised names: the addresses and the layout of a state.
//
// Standard input holds the code image and then the states. Each state is loaded into the registers and run until it
// raises a signal, and the handler writes the state that it finds to standard output. The handler never returns.

#ifdef __powerpc64__
#define LOAD ld
#define STORE std
#define WORD 8
#define POINTER .quad
#define CONTEXT_REGISTERS(to, context) addi to, context, 232
#define CONTEXT_FPSCR (48 * 8 + 32 * 8)
#define FAULT_ADDRESS 16
	.abiversion 2
#else
#define LOAD lwz
#define STORE stw
#define WORD 4
#define POINTER .long
#define CONTEXT_REGISTERS(to, context) lwz to, 48(context)
#define CONTEXT_FPSCR (48 * 4 + 32 * 8)
#define FAULT_ADDRESS 12
#endif
// Registers have 8-byte slots in both widths.
#define SLOT(offset) (offset + 8 - WORD)

	.set SYS_exit, 1
	.set SYS_read, 3
	.set SYS_write, 4
	.set SYS_mprotect, 125
	.set SYS_rt_sigaction, 173
	.set SYS_sigaltstack, 185
#ifdef __powerpc64__
	.set SYS_mmap, 90
#else
	.set SYS_mmap, 192
#endif
	.set SA_SIGINFO_ONSTACK_NODEFER, 0x48000004
	.set MAP_PRIVATE_FIXED_ANONYMOUS, 0x32
	.set CONTEXT_PC, 32 * WORD
	.set CONTEXT_CTR, 35 * WORD
	.set CONTEXT_LR, 36 * WORD

	.macro constant register, value
	lis \register, (\value)@h
	ori \register, \register, (\value)@l
	.endm

	.macro guest_address register, low
	constant \register, \low
#ifdef __powerpc64__
	li 0, HIGH_WORD
	rldimi \register, 0, 32, 0
#endif
	.endm

	.macro syscall number
	li 0, \number
	sc
	.endm

	.macro map address, length, protection
	guest_address 3, \address
	constant 4, \length
	li 5, \protection
	li 6, MAP_PRIVATE_FIXED_ANONYMOUS
	li 7, -1
	li 8, 0
	syscall SYS_mmap
	.endm

	// Moves the 32 registers of a file to or from the state at r30.
	.macro each instruction, first, offset, stride
	.set n, 0
	.rept 32
	li 3, \offset + n * \stride
	\instruction \first + n, 30, 3
	.set n, n + 1
	.endr
	.endm

	.text
	.globl _start
_start:
	constant 3, signal_stack
	li 4, 0
	syscall SYS_sigaltstack
	.irp signal, 4, 5, 7, 8, 11
	li 3, \signal
	constant 4, action
	li 5, 0
	li 6, 8
	syscall SYS_rt_sigaction
	.endr
	map DATA, DATA_SIZE, 3
	map DATA + DATA_SIZE, 4096, 1
	map CODE, CODE_SIZE, 7
	guest_address 28, CODE
	constant 29, CODE_SIZE
	bl read

next_case:
	constant 30, state
	mr 28, 30
	li 29, STATE_SIZE
	bl read
	guest_address 28, WINDOW
	li 29, WINDOW_SIZE
	bl read

	// Some instructions report flags that QEMU still holds from the last operation, so make that one exact.
	lfd 0, STATE_SIZE(30)
	fadd 0, 0, 0
	lfd 0, FPSCR - 4(30)
	mtfsf 0xff, 0
	li 3, VSCR - 12
	lvx 0, 30, 3
	mtvscr 0
	each lvx, 0, VSR + 32 * 16, 16
#ifdef __powerpc64__
	each lxvd2x, 0, VSR, 16
#else
	each lfdx, 0, VSR, 16
#endif
	lwz 3, VRSAVE(30)
	mtspr 256, 3
	lwz 3, CR(30)
	mtcr 3
	lwz 3, XER(30)
	mtxer 3
	LOAD 3, SLOT(LR)(30)
	mtlr 3
	// The program's preamble loads CTR, r31 and r30.
	LOAD 3, SLOT(PC)(30)
	addi 3, 3, -PREAMBLE_SIZE
	mtctr 3
	.set n, 0
	.rept 30
	LOAD n, SLOT(GPR + 8 * n)(30)
	.set n, n + 1
	.endr
	bctr

// QEMU leaves CR, XER and the floating-point and vector registers as they were when it enters a handler.
handler:
	constant 30, state
	stw 3, SIGNAL(30)
	LOAD 3, FAULT_ADDRESS(4)
	STORE 3, SLOT(ADDRESS)(30)
	mfcr 3
	stw 3, CR(30)
	mfxer 3
	stw 3, XER(30)
	mfspr 3, 256
	stw 3, VRSAVE(30)
	CONTEXT_REGISTERS(5, 5)
	.set n, 0
	.rept 32
	LOAD 3, n * WORD(5)
	STORE 3, SLOT(GPR + 8 * n)(30)
	.set n, n + 1
	.endr
	LOAD 3, CONTEXT_PC(5)
	STORE 3, SLOT(PC)(30)
	LOAD 3, CONTEXT_CTR(5)
	STORE 3, SLOT(CTR)(30)
	LOAD 3, CONTEXT_LR(5)
	STORE 3, SLOT(LR)(30)
	lwz 3, CONTEXT_FPSCR + 4(5)
	stw 3, FPSCR(30)
#ifdef __powerpc64__
	each stxvd2x, 0, VSR, 16
#else
	each stfdx, 0, VSR, 16
#endif
	each stvx, 0, VSR + 32 * 16, 16
	mfvscr 0
	li 3, VSCR
	stvewx 0, 30, 3

	li 3, 1
	mr 4, 30
	li 5, STATE_SIZE
	syscall SYS_write
	li 3, 1
	guest_address 4, WINDOW
	li 5, WINDOW_SIZE
	syscall SYS_write
	b next_case

// Reads r29 bytes to r28, and exits at the end of the input.
read:
	li 3, 0
	mr 4, 28
	mr 5, 29
	syscall SYS_read
	bso 1f
	cmpwi 3, 0
	beq 1f
	add 28, 28, 3
	sub. 29, 29, 3
	bne read
	blr
1:	syscall SYS_exit

	.data
	.balign 16
action:
	POINTER handler, SA_SIGINFO_ONSTACK_NODEFER, 0, 0, 0
signal_stack:
	POINTER stack, 0, 65536

	.bss
	.balign 4096
state:
	.space 4096
stack:
	.space 65536
