;; Loops over the values of a page. Each takes `count` values, at least one, from `in`, and writes at `out`.
(module
  (import "thread" "memory" (memory 2))

  ;; As doubles. Returns 0 unless every value lies from `least` up to 2^53 - 1.
  (func (export "int64s") (param $in i32) (param $count i32) (param $out i32) (param $least f64) (result i32)
    (local $value f64) (local $unsafe i32)
    (loop $next
      (local.set $value (f64.convert_i64_s (i64.load (local.get $in))))
      (f64.store (local.get $out) (local.get $value))
      (local.set $unsafe
        (i32.or
          (local.get $unsafe)
          (i32.or (f64.lt (local.get $value) (local.get $least)) (f64.ge (local.get $value) (f64.const 0x1p53)))))
      (local.set $in (i32.add (local.get $in) (i32.const 8)))
      (local.set $out (i32.add (local.get $out) (i32.const 8)))
      (br_if $next (local.tee $count (i32.sub (local.get $count) (i32.const 1)))))
    (i32.eqz (local.get $unsafe)))

  ;; A point is 25 bytes: the length 21, the byte order 1, the type 1, then x and y. Returns 0 if a value is anything
  ;; else, or has a NaN, whose bits might not survive in JavaScript.
  (func (export "points") (param $in i32) (param $count i32) (param $x i32) (param $y i32) (result i32)
    (local $xy v128) (local $nans v128)
    (loop $next
      (if (i64.ne (i64.load (local.get $in)) (i64.const 0x0000010100000015)) (then (return (i32.const 0))))
      (if (i32.load8_u offset=8 (local.get $in)) (then (return (i32.const 0))))
      (local.set $xy (v128.load offset=9 (local.get $in)))
      (local.set $nans (v128.or (local.get $nans) (f64x2.ne (local.get $xy) (local.get $xy))))
      (v128.store64_lane 0 (local.get $x) (local.get $xy))
      (v128.store64_lane 1 (local.get $y) (local.get $xy))
      (local.set $in (i32.add (local.get $in) (i32.const 25)))
      (local.set $x (i32.add (local.get $x) (i32.const 8)))
      (local.set $y (i32.add (local.get $y) (i32.const 8)))
      (br_if $next (local.tee $count (i32.sub (local.get $count) (i32.const 1)))))
    (i32.eqz (v128.any_true (local.get $nans))))

  ;; Writes the positions of the points that are not outside the box, so those with a NaN too. Returns how many, or -1
  ;; if a value is not a point.
  (func (export "pointsIn") (param $in i32) (param $count i32) (param $out i32)
    (param $minX f64) (param $minY f64) (param $maxX f64) (param $maxY f64) (result i32)
    (local $min v128) (local $max v128) (local $xy v128) (local $position i32) (local $end i32)
    (local.set $min (f64x2.replace_lane 1 (f64x2.splat (local.get $minX)) (local.get $minY)))
    (local.set $max (f64x2.replace_lane 1 (f64x2.splat (local.get $maxX)) (local.get $maxY)))
    (local.set $end (local.get $out))
    (loop $next
      (if (i64.ne (i64.load (local.get $in)) (i64.const 0x0000010100000015)) (then (return (i32.const -1))))
      (if (i32.load8_u offset=8 (local.get $in)) (then (return (i32.const -1))))
      (local.set $xy (v128.load offset=9 (local.get $in)))
      (i32.store (local.get $end) (local.get $position))
      (local.set $end
        (i32.add
          (local.get $end)
          (i32.shl
            (i32.eqz (i64x2.bitmask (v128.or (f64x2.lt (local.get $xy) (local.get $min)) (f64x2.gt (local.get $xy) (local.get $max)))))
            (i32.const 2))))
      (local.set $in (i32.add (local.get $in) (i32.const 25)))
      (br_if $next (i32.lt_u (local.tee $position (i32.add (local.get $position) (i32.const 1))) (local.get $count))))
    (i32.shr_u (i32.sub (local.get $end) (local.get $out)) (i32.const 2)))

  ;; Whether each value has the given length.
  (func (export "haveLength") (param $in i32) (param $count i32) (param $length i32) (result i32)
    (loop $next
      (if (i32.ne (i32.load (local.get $in)) (local.get $length)) (then (return (i32.const 0))))
      (local.set $in (i32.add (local.get $in) (i32.add (local.get $length) (i32.const 4))))
      (br_if $next (local.tee $count (i32.sub (local.get $count) (i32.const 1)))))
    (i32.const 1))

  ;; Whether each word is one more than the word before it.
  (func (export "countsUp") (param $in i32) (param $count i32) (result i32)
    (local $expected i32)
    (local.set $expected (i32.load (local.get $in)))
    (loop $next
      (if (i32.ne (i32.load (local.get $in)) (local.get $expected)) (then (return (i32.const 0))))
      (local.set $expected (i32.add (local.get $expected) (i32.const 1)))
      (local.set $in (i32.add (local.get $in) (i32.const 4)))
      (br_if $next (local.tee $count (i32.sub (local.get $count) (i32.const 1)))))
    (i32.const 1))

  ;; Copies the values of `width` bytes at the positions listed at `picks`. It reads and writes up to 15 bytes too many.
  (func (export "gather") (param $in i32) (param $count i32) (param $out i32) (param $picks i32) (param $width i32)
    (local $from i32) (local $done i32)
    (loop $next
      (local.set $from (i32.add (local.get $in) (i32.mul (i32.load (local.get $picks)) (local.get $width))))
      (local.set $done (i32.const 0))
      (loop $more
        (v128.store (i32.add (local.get $out) (local.get $done)) (v128.load (i32.add (local.get $from) (local.get $done))))
        (br_if $more (i32.lt_u (local.tee $done (i32.add (local.get $done) (i32.const 16))) (local.get $width))))
      (local.set $out (i32.add (local.get $out) (local.get $width)))
      (local.set $picks (i32.add (local.get $picks) (i32.const 4)))
      (br_if $next (local.tee $count (i32.sub (local.get $count) (i32.const 1))))))

  ;; Writes the least x and y, then the greatest, of the WKB from `at` to `end`. Returns 0 unless that is exactly one
  ;; little-endian 2D shape with no NaN, and not a collection of mixed types.
  (func $box (param $at i32) (param $end i32) (param $out i32) (result i32)
    (local $type i32) (local $parts i32) (local $paths i32) (local $points i32) (local $pathEnd i32)
    (local $xy v128) (local $min v128) (local $max v128) (local $nans v128)
    (local.set $min (f64x2.splat (f64.const inf)))
    (local.set $max (f64x2.splat (f64.const -inf)))
    (block $unknown
      (br_if $unknown (i32.ne (i32.load8_u (local.get $at)) (i32.const 1)))
      (local.set $type (i32.load offset=1 (local.get $at)))
      (br_if $unknown (i32.ge_u (i32.sub (local.get $type) (i32.const 1)) (i32.const 6)))
      (local.set $parts (i32.const 1))
      (if (i32.gt_u (local.get $type) (i32.const 3))
        (then
          (local.set $type (i32.sub (local.get $type) (i32.const 3)))
          (br_if $unknown (i32.eqz (local.tee $parts (i32.load offset=5 (local.get $at)))))
          (local.set $at (i32.add (local.get $at) (i32.const 9)))))
      (loop $part
        (br_if $unknown (i32.ne (i32.load8_u (local.get $at)) (i32.const 1)))
        (br_if $unknown (i32.ne (i32.load offset=1 (local.get $at)) (local.get $type)))
        (local.set $at (i32.add (local.get $at) (i32.const 5)))
        (local.set $paths (i32.const 1))
        (if (i32.eq (local.get $type) (i32.const 3))
          (then
            (br_if $unknown (i32.eqz (local.tee $paths (i32.load (local.get $at)))))
            (local.set $at (i32.add (local.get $at) (i32.const 4)))))
        (loop $path
          (local.set $points (i32.const 1))
          (if (i32.ne (local.get $type) (i32.const 1))
            (then
              (br_if $unknown (i32.eqz (local.tee $points (i32.load (local.get $at)))))
              (local.set $at (i32.add (local.get $at) (i32.const 4)))))
          (br_if $unknown (i32.gt_u (local.get $at) (local.get $end)))
          (br_if $unknown (i32.gt_u (local.get $points) (i32.shr_u (i32.sub (local.get $end) (local.get $at)) (i32.const 4))))
          (local.set $pathEnd (i32.add (local.get $at) (i32.shl (local.get $points) (i32.const 4))))
          (loop $point
            (local.set $xy (v128.load (local.get $at)))
            (local.set $min (f64x2.pmin (local.get $min) (local.get $xy)))
            (local.set $max (f64x2.pmax (local.get $max) (local.get $xy)))
            (local.set $nans (v128.or (local.get $nans) (f64x2.ne (local.get $xy) (local.get $xy))))
            (br_if $point (i32.lt_u (local.tee $at (i32.add (local.get $at) (i32.const 16))) (local.get $pathEnd))))
          (br_if $path (local.tee $paths (i32.sub (local.get $paths) (i32.const 1)))))
        (br_if $part (local.tee $parts (i32.sub (local.get $parts) (i32.const 1)))))
      (br_if $unknown (i32.or (i32.ne (local.get $at) (local.get $end)) (v128.any_true (local.get $nans))))
      (v128.store (local.get $out) (local.get $min))
      (v128.store offset=16 (local.get $out) (local.get $max))
      (return (i32.const 1)))
    (i32.const 0))

  ;; A box for each value, whose lengths the caller has checked. Where it is not known, its first number is NaN.
  (func (export "boxes") (param $in i32) (param $count i32) (param $out i32)
    (local $start i32)
    (loop $next
      (local.set $start (i32.add (local.get $in) (i32.const 4)))
      (local.set $in (i32.add (local.get $start) (i32.load (local.get $in))))
      (if (i32.eqz (call $box (local.get $start) (local.get $in) (local.get $out)))
        (then (f64.store (local.get $out) (f64.const nan))))
      (local.set $out (i32.add (local.get $out) (i32.const 32)))
      (br_if $next (local.tee $count (i32.sub (local.get $count) (i32.const 1))))))

  ;; Decodes the RLE and bit-packing hybrid to words, after passing over `skip` values. `width` is from 1 to 24.
  ;; Returns the greatest value, or -1 if the runs end too soon or one has over 2^20 values or groups.
  (func (export "hybrid") (param $in i32) (param $count i32) (param $out i32) (param $end i32) (param $width i32) (param $skip i32)
    (result i32)
    (local $mask i32) (local $header i32) (local $shift i32) (local $byte i32) (local $data i32) (local $size i32)
    (local $step i32) (local $run i32) (local $bit i32) (local $value i32) (local $most i32)
    (local.set $mask (i32.sub (i32.shl (i32.const 1) (local.get $width)) (i32.const 1)))
    (block $fault
      (loop $runs
        (local.set $header (i32.const 0))
        (local.set $shift (i32.const 0))
        (loop $varint
          (br_if $fault (i32.or (i32.ge_u (local.get $in) (local.get $end)) (i32.gt_u (local.get $shift) (i32.const 14))))
          (local.set $byte (i32.load8_u (local.get $in)))
          (local.set $header (i32.or (local.get $header) (i32.shl (i32.and (local.get $byte) (i32.const 127)) (local.get $shift))))
          (local.set $in (i32.add (local.get $in) (i32.const 1)))
          (local.set $shift (i32.add (local.get $shift) (i32.const 7)))
          (br_if $varint (i32.ge_u (local.get $byte) (i32.const 128))))
        (local.set $data (local.get $in))
        (local.set $run (i32.shr_u (local.get $header) (i32.const 1)))
        ;; A repeated value is read like packed ones that are all at the same bit.
        (if (i32.and (local.get $header) (i32.const 1))
          (then
            (local.set $step (local.get $width))
            (local.set $size (i32.mul (local.get $run) (local.get $width)))
            (local.set $run (i32.shl (local.get $run) (i32.const 3))))
          (else
            (local.set $step (i32.const 0))
            (local.set $size (i32.shr_u (i32.add (local.get $width) (i32.const 7)) (i32.const 3)))))
        (br_if $fault (i32.gt_u (local.get $size) (i32.sub (local.get $end) (local.get $in))))
        (local.set $in (i32.add (local.get $in) (local.get $size)))
        (if (i32.ge_u (local.get $skip) (local.get $run))
          (then
            (local.set $skip (i32.sub (local.get $skip) (local.get $run)))
            (br $runs)))
        (local.set $bit (i32.mul (local.get $skip) (local.get $step)))
        (local.set $run (i32.sub (local.get $run) (local.get $skip)))
        (local.set $skip (i32.const 0))
        (local.set $run (select (local.get $run) (local.get $count) (i32.lt_u (local.get $run) (local.get $count))))
        (local.set $count (i32.sub (local.get $count) (local.get $run)))
        (loop $values
          (local.set $value
            (i32.and
              (i32.shr_u
                (i32.load (i32.add (local.get $data) (i32.shr_u (local.get $bit) (i32.const 3))))
                (i32.and (local.get $bit) (i32.const 7)))
              (local.get $mask)))
          (i32.store (local.get $out) (local.get $value))
          (if (i32.gt_u (local.get $value) (local.get $most)) (then (local.set $most (local.get $value))))
          (local.set $bit (i32.add (local.get $bit) (local.get $step)))
          (local.set $out (i32.add (local.get $out) (i32.const 4)))
          (br_if $values (local.tee $run (i32.sub (local.get $run) (i32.const 1)))))
        (br_if $runs (local.get $count)))
      (return (local.get $most)))
    (i32.const -1)))
