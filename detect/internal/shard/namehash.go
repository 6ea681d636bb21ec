package shard

// NameHash returns a hash of an own node's name. Unlike the node's number, it does not depend on
// the order of the input's rows. All of its bits look random.
func (s *Shard) NameHash(own uint32) uint64 {
	// This is FNV-1a, followed by the last step of MurmurHash3, which mixes the high bits into the low.
	var room [128]byte
	hash := uint64(0xcbf29ce484222325)
	for _, b := range s.Names.Append(room[:0], own) {
		hash = (hash ^ uint64(b)) * 0x100000001b3
	}
	hash = (hash ^ hash>>33) * 0xff51afd7ed558ccd
	hash = (hash ^ hash>>33) * 0xc4ceb9fe1a85ec53
	return hash ^ hash>>33
}
