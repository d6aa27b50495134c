package solver

import (
	"os"
	"strconv"
	"strings"
	"syscall"
)

// machineMemory returns the bytes of memory and swap, or the container's limit if that is lower.
func machineMemory() float64 {
	var info syscall.Sysinfo_t
	if syscall.Sysinfo(&info) != nil {
		return 1 << 46
	}
	limit := (float64(info.Totalram) + float64(info.Totalswap)) * float64(info.Unit)
	if text, err := os.ReadFile("/sys/fs/cgroup/memory.max"); err == nil {
		if bytes, err := strconv.ParseFloat(strings.TrimSpace(string(text)), 64); err == nil {
			limit = min(limit, bytes)
		}
	}
	return limit
}
