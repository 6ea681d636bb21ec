package network

import "math"

const (
	// MaxNodes is the most nodes of a network. It leaves a link its top bit.
	MaxNodes = 1<<31 - 1
	// None is the missing node.
	None = math.MaxUint32
)

// Direction selects the arcs that leave a node or those that enter it.
type Direction uint32

// The two directions.
const (
	Outward Direction = iota
	Inward
)

// Opposite returns the other direction.
func (d Direction) Opposite() Direction { return d ^ 1 }

// Sign returns how much flow leaves a node for each unit on its arc of this direction.
func (d Direction) Sign() int64 { return 1 - 2*int64(d) }

// Link is an arc as one of its ends sees it: the other end, and in the top bit the
// direction. A push along an inward link takes flow off the arc.
type Link uint32

// NoLink is the missing link.
const NoLink Link = None

// NewLink returns the link to a node along an arc of a direction.
func NewLink(to uint32, d Direction) Link { return Link(to | uint32(d)<<31) }

// To returns the far end.
func (l Link) To() uint32 { return uint32(l) &^ (1 << 31) }

// Direction says whether the arc leaves or enters the near end.
func (l Link) Direction() Direction { return Direction(l >> 31) }

// Back returns the same arc as the other end sees it, given that l starts at from.
func (l Link) Back(from uint32) Link { return NewLink(from, l.Direction().Opposite()) }
