module plant

go 1.26
