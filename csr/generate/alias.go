package generate

// Graph is Generator, until the command uses that name.
type Graph = Generator
