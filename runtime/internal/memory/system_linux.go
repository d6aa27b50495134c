package memory

import (
	"os"
	"syscall"
)

func systemLimit() float64 {
	bytes := float64(unknown)
	var info syscall.Sysinfo_t
	if syscall.Sysinfo(&info) == nil {
		bytes = (float64(info.Totalram) + float64(info.Totalswap)) * float64(info.Unit)
	}
	var addresses syscall.Rlimit
	if syscall.Getrlimit(syscall.RLIMIT_AS, &addresses) == nil {
		bytes = min(bytes, float64(addresses.Cur))
	}
	return min(bytes, cgroupLimit(os.DirFS("/")))
}
