;; Lays a struct of Thrift's compact protocol out as a tape, with 16 bytes for each element, in the order that they come:
;; its field id, its wire type, and then a number as a double, the offset and length of a binary, or for a list or a
;; struct the number of the first element after all that it holds.
(module
  (import "thread" "memory" (memory 2))

  (global $start (mut i32) (i32.const 0))
  (global $at (mut i32) (i32.const 0))
  (global $end (mut i32) (i32.const 0))
  (global $tape (mut i32) (i32.const 0))
  (global $room (mut i32) (i32.const 0))
  (global $count (mut i32) (i32.const 0))
  ;; 1: the bytes ran out, 2: too deep, 3: an unknown type, 4: a number is too long.
  (global $fault (mut i32) (i32.const 0))

  ;; Only the first fault counts. All reads after it give 0, which ends every struct.
  (func $fail (param $fault i32)
    (if (i32.eqz (global.get $fault)) (then (global.set $fault (local.get $fault))))
    (global.set $at (global.get $end)))

  (func $byte (result i32)
    (if (i32.ge_u (global.get $at) (global.get $end)) (then (call $fail (i32.const 1)) (return (i32.const 0))))
    (i32.load8_u (global.get $at))
    (global.set $at (i32.add (global.get $at) (i32.const 1))))

  (func $varint (result i64)
    (local $value i64) (local $shift i64) (local $byte i32)
    (loop $more
      (if (i64.ge_u (local.get $shift) (i64.const 70)) (then (call $fail (i32.const 4))))
      (local.set $byte (call $byte))
      (local.set $value
        (i64.or (local.get $value) (i64.shl (i64.extend_i32_u (i32.and (local.get $byte) (i32.const 127))) (local.get $shift))))
      (local.set $shift (i64.add (local.get $shift) (i64.const 7)))
      (br_if $more (i32.ge_u (local.get $byte) (i32.const 128))))
    (local.get $value))

  (func $zigzag (result f64)
    (local $value i64)
    (local.set $value (call $varint))
    (f64.convert_i64_s
      (i64.xor (i64.shr_u (local.get $value) (i64.const 1)) (i64.sub (i64.const 0) (i64.and (local.get $value) (i64.const 1))))))

  ;; A count of bytes or of items, of which there cannot be more than there are bytes left.
  (func $size (param $size i64) (result i32)
    (if (i64.gt_u (local.get $size) (i64.extend_i32_u (i32.sub (global.get $end) (global.get $at))))
      (then (call $fail (i32.const 1)) (return (i32.const 0))))
    (i32.wrap_i64 (local.get $size)))

  (func $items (param $depth i32)
    (local $header i32) (local $wire i32) (local $left i32)
    (local.set $header (call $byte))
    (local.set $wire (i32.and (local.get $header) (i32.const 15)))
    (local.set $left
      (call $size
        (if (result i64) (i32.ge_u (local.get $header) (i32.const 0xf0))
          (then (call $varint))
          (else (i64.extend_i32_u (i32.shr_u (local.get $header) (i32.const 4)))))))
    (loop $next
      (if (i32.or (i32.eqz (local.get $left)) (global.get $fault)) (then (return)))
      ;; In a list, a boolean takes a byte.
      (call $element
        (i32.const -1)
        (if (result i32) (i32.le_u (local.get $wire) (i32.const 2))
          (then (i32.sub (i32.const 2) (i32.eq (call $byte) (i32.const 1))))
          (else (local.get $wire)))
        (local.get $depth))
      (local.set $left (i32.sub (local.get $left) (i32.const 1)))
      (br $next)))

  (func $fields (param $depth i32)
    (local $header i32) (local $id i32)
    (loop $next
      (local.set $header (call $byte))
      (if (i32.eqz (i32.and (local.get $header) (i32.const 15))) (then (return)))
      (local.set $id
        (if (result i32) (i32.lt_u (local.get $header) (i32.const 16))
          (then (i32.trunc_sat_f64_s (call $zigzag)))
          (else (i32.add (local.get $id) (i32.shr_u (local.get $header) (i32.const 4))))))
      (call $element (local.get $id) (i32.and (local.get $header) (i32.const 15)) (local.get $depth))
      (br $next)))

  ;; Elements past the room are counted, and all written to the one place after it.
  (func $element (param $id i32) (param $wire i32) (param $depth i32)
    (local $out i32) (local $size i32)
    (local.set $out
      (i32.add
        (global.get $tape)
        (i32.shl (select (global.get $count) (global.get $room) (i32.lt_u (global.get $count) (global.get $room))) (i32.const 4))))
    (global.set $count (i32.add (global.get $count) (i32.const 1)))
    (i32.store (local.get $out) (local.get $id))
    (i32.store offset=4 (local.get $out) (local.get $wire))
    (if (i32.gt_u (local.get $depth) (i32.const 16)) (then (call $fail (i32.const 2)) (return)))
    (block $nested
      (block $unknown (block $struct (block $list (block $binary (block $double (block $integer (block $byte (block $flag
        (br_table $unknown $flag $flag $byte $integer $integer $integer $double $binary $list $list $unknown $struct $unknown
          (local.get $wire)))
        ;; flag
        (return))
        ;; byte
        (f64.store offset=8 (local.get $out) (f64.convert_i32_u (call $byte)))
        (return))
        ;; integer
        (f64.store offset=8 (local.get $out) (call $zigzag))
        (return))
        ;; double
        (i64.store offset=8 (local.get $out) (i64.load (global.get $at)))
        (local.set $size (call $size (i64.const 8)))
        (global.set $at (i32.add (global.get $at) (local.get $size)))
        (return))
        ;; binary
        (local.set $size (call $size (call $varint)))
        (i32.store offset=8 (local.get $out) (i32.sub (global.get $at) (global.get $start)))
        (i32.store offset=12 (local.get $out) (local.get $size))
        (global.set $at (i32.add (global.get $at) (local.get $size)))
        (return))
        ;; list
        (call $items (i32.add (local.get $depth) (i32.const 1)))
        (br $nested))
        ;; struct
        (call $fields (i32.add (local.get $depth) (i32.const 1)))
        (br $nested))
      (call $fail (i32.const 3)))
    (i32.store offset=8 (local.get $out) (global.get $count)))

  ;; Returns how many bytes the struct takes, or minus the fault. The first element, the struct itself, tells how many
  ;; there are in all, which may be more than the `room`. That must be at least 1.
  (func (export "thrift") (param $in i32) (param $end i32) (param $tape i32) (param $room i32) (result i32)
    (global.set $start (local.get $in))
    (global.set $at (local.get $in))
    (global.set $end (local.get $end))
    (global.set $tape (local.get $tape))
    (global.set $room (local.get $room))
    (global.set $count (i32.const 0))
    (global.set $fault (i32.const 0))
    (call $element (i32.const -1) (i32.const 12) (i32.const 0))
    (select
      (i32.sub (i32.const 0) (global.get $fault))
      (i32.sub (global.get $at) (local.get $in))
      (global.get $fault))))
