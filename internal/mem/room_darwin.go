package mem

import "golang.org/x/sys/unix"

func systemRooms() []room {
	total, err := unix.SysctlUint64("hw.memsize")
	if err != nil {
		return nil
	}
	return []room{{bytes: int64(total) - InUse(), under: "on this machine"}}
}
