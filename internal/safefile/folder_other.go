//go:build !unix

package safefile

import (
	"context"
	"sync"
)

// updating makes the updates of this process take turns. A folder can be neither locked nor synced here.
var updating sync.Mutex

type lockedFolder struct{}

func lockFolder(context.Context, string) (lockedFolder, error) {
	updating.Lock()
	return lockedFolder{}, nil
}

func (lockedFolder) sync() error { return nil }

func (lockedFolder) unlock() { updating.Unlock() }
