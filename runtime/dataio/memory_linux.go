package dataio

import (
	"os"
	"strconv"
	"strings"
	"sync"
	"syscall"
)

// machineMemory is the bytes of memory and swap, or the container's limit if lower.
var machineMemory = sync.OnceValue(func() float64 {
	var info syscall.Sysinfo_t
	if syscall.Sysinfo(&info) != nil {
		return assumedMemory
	}
	total := (float64(info.Totalram) + float64(info.Totalswap)) * float64(info.Unit)
	text, _ := os.ReadFile("/sys/fs/cgroup/memory.max") // absent outside a container
	if limit, err := strconv.ParseFloat(strings.TrimSpace(string(text)), 64); err == nil {
		return min(total, limit)
	}
	return total
})
