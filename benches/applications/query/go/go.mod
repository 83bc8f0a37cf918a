module query

go 1.26
