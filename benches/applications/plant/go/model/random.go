package model

import "math/bits"

// Random gives the sequence of Collie's Random: xoshiro256**, seeded through SplitMix64.
type Random [4]uint64

// NewRandom starts a sequence.
func NewRandom(seed uint64) *Random {
	var r Random
	for i := range r {
		seed += 0x9E3779B97F4A7C15
		z := (seed ^ seed>>30) * 0xBF58476D1CE4E5B9
		z = (z ^ z>>27) * 0x94D049BB133111EB
		r[i] = z ^ z>>31
	}
	return &r
}

func (r *Random) bits() uint64 {
	result, shifted := bits.RotateLeft64(r[1]*5, 7)*9, r[1]<<17
	r[2] ^= r[0]
	r[3] ^= r[1]
	r[1] ^= r[2]
	r[0] ^= r[3]
	r[2] ^= shifted
	r[3] = bits.RotateLeft64(r[3], 45)
	return result
}

// Float is from 0 up to, not including, 1.
func (r *Random) Float() float64 {
	return float64(r.bits()>>11) / (1 << 53)
}

func (r *Random) below(limit int) int {
	for bound := uint64(limit); ; {
		if high, low := bits.Mul64(r.bits(), bound); low >= bound || low >= -bound%bound {
			return int(high)
		}
	}
}
