module likego

go 1.26
