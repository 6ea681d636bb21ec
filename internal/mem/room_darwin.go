package mem

import "golang.org/x/sys/unix"

func systemRooms() []room {
	total, err := unix.SysctlUint64("hw.memsize")
	if err != nil {
		return nil
	}
	return []room{{int64(total) - InUse(), "on this machine"}}
}
