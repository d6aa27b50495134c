package memory

import (
	"io/fs"
	"math"
	"path"
	"slices"
	"strconv"
	"strings"
)

// cgroupLimit returns the least memory limit of the process's control groups and of
// those above them, or +Inf. The files are those of cgroups(7) and proc_pid_mountinfo(5).
func cgroupLimit(root fs.FS) float64 {
	least := math.Inf(1)
	mounts := read(root, "/proc/self/mountinfo")
	for line := range strings.Lines(read(root, "/proc/self/cgroup")) {
		fields := strings.SplitN(strings.TrimSpace(line), ":", 3) // hierarchy, controllers, group
		if len(fields) < 3 {
			continue
		}
		h := hierarchy{"cgroup2", "/sys/fs/cgroup", "memory.max"}
		if hasMemory(fields[1]) {
			h = hierarchy{"cgroup", "/sys/fs/cgroup/memory", "memory.limit_in_bytes"}
		} else if fields[1] != "" {
			continue
		}
		mount, group := h.locate(mounts, fields[2])
		for ; ; group = path.Dir(group) {
			text := read(root, path.Join(mount, group, h.file))
			if bytes, err := strconv.ParseFloat(strings.TrimSpace(text), 64); err == nil { // "max" is no limit
				least = min(least, bytes)
			}
			if group == "/" {
				break
			}
		}
	}
	return least
}

// hierarchy describes version 1 or 2 of control groups.
type hierarchy struct{ fileSystem, usualMount, file string }

// locate returns where the hierarchy is mounted, and the group's path below that.
// A container often sees only its own part of the hierarchy.
func (h hierarchy) locate(mounts, group string) (mount, below string) {
	group = path.Clean("/" + group)
	for line := range strings.Lines(mounts) {
		before, after, _ := strings.Cut(line, " - ")
		place, kind := strings.Fields(before), strings.Fields(after)
		if len(place) < 5 || len(kind) < 3 || kind[0] != h.fileSystem || kind[0] == "cgroup" && !hasMemory(kind[2]) {
			continue
		}
		if rest, inside := strings.CutPrefix(group+"/", strings.TrimSuffix(place[3], "/")+"/"); inside {
			return place[4], path.Clean("/" + rest)
		}
	}
	return h.usualMount, group
}

func hasMemory(list string) bool { return slices.Contains(strings.Split(list, ","), "memory") }

// read returns a file's text, or nothing if there is no such file.
func read(root fs.FS, name string) string {
	text, _ := fs.ReadFile(root, strings.TrimPrefix(name, "/"))
	return string(text)
}
