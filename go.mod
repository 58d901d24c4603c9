module interlock

go 1.26
