// The CRC-32 of a megabyte, taken many times over with a table.
package main

import "fmt"

func main() {
	var table [256]uint32
	for i := range table {
		entry := uint32(i)
		for bit := 0; bit < 8; bit++ {
			entry = entry>>1 ^ entry&1*0xEDB88320
		}
		table[i] = entry
	}
	data, crc := make([]byte, 1000000), uint32(0xFFFFFFFF)
	for i := range data {
		data[i] = byte(i * 7 % 251)
	}
	for rounds := size(); rounds > 0; rounds-- {
		for _, b := range data {
			crc = table[byte(crc)^b] ^ crc>>8
		}
	}
	fmt.Println(^crc)
}
