package hidden

const Limit = 1 << 40

type Secret int
