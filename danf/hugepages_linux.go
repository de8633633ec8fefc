package danf

import (
	"os"
	"unsafe"

	"golang.org/x/sys/unix"
)

// adviseHugePages asks for memory to be mapped in 2 MiB pages. With 4 KiB ones,
// nearly every counter read also misses the TLB. It is only a hint, so a kernel
// that refuses it is no error.
func adviseHugePages(memory []byte) {
	if len(memory) < 2<<20 {
		return
	}
	toPageStart := -uintptr(unsafe.Pointer(&memory[0])) % uintptr(os.Getpagesize())
	_ = unix.Madvise(memory[toPageStart:], unix.MADV_HUGEPAGE)
}
