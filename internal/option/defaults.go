package option

// The defaults of package rank.
const (
	DefaultDamping       = 0.85
	DefaultRankTolerance = 1e-9
	DefaultRankShadow    = 1

	DefaultHarmonicRegisters = 64
	DefaultHarmonicPasses    = 3
)

// The defaults of package farm's Eigenvector method, which are the paper's.
const (
	DefaultFarmTolerance  = 1e-12
	DefaultFarmIterations = 1000
	DefaultFarmShadow     = 4
)
