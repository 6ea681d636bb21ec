//go:build !linux && !darwin

package mem

func systemRooms() []room { return nil }
