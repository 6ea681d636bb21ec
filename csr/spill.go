package csr

type spill struct{}

func (*spill) close() {}
