package programfile

// freeMPS has every kind of row, range and bound.
const freeMPS = `* a comment
NAME sample
OBJSENSE
    MAX
ROWS
 N  profit
 L  below
 G  above
 N  spare
 E  up
 E  down
 E  exact
COLUMNS
 a profit 1 below 2
 a spare 9
 m 'MARKER' 'INTORG'
 b above 3 up 1D1 $ a comment
 m 'MARKER' 'INTEND'
 c down -1 exact 1
 d profit -2
 e exact 4
 f exact 5
 a above .5
RHS
 rhs profit -7 below 4
 above 1 up 2
 rhs down 3
 other exact 99
RANGES
 r below -1.5 above 1e30
 r up 2 down -2
BOUNDS
 UP bnd a -1
 UP bnd b 8
 UP bnd c -1
 LO bnd c -3
 MI d
 FX bnd e 2
 BV bnd f
QMATRIX
 a a -2
 a d 1
 d a 1
 d d -4
ENDATA
`

// fixedMPS has blanks in its names, a set without a name, and a column that goes on.
const fixedMPS = `NAME          TWO WORDS
ROWS
 N  THE COST
 G  ROW 1
COLUMNS
    MY X      THE COST           1.5
              ROW 1               2.
    MY Y      ROW 1              -1.   THE COST            3.
RHS
              ROW 1               4.
BOUNDS
 UP           MY X                5.
 FR           MY Y
QUADOBJ
    MY Y      MY X                1.
ENDATA
`

const sampleSDPA = `"a comment
* another
2 = mDIM
2 = nBLOCK
(2, -2) = bLOCKsTRUCT
{10,
 20}
0 1 1 1 3
0 1 1 2 1
1 1 1 1 1
2 1 2 1 5 * a comment
2 1 2 2 6
0 2 1 1 1
1 2 1 1 1
2 2 2 2 -2
*INTEGER
*2
`

const sampleCBF = `# a comment
VER
3

POWCONES
1 2
2
3
1

OBJSENSE
MAX

PSDVAR
1
2

VAR
4 2
L+ 1
@0:POW 3

INT
1
0

PSDCON
1
2

CON
3 3
F 1
L- 1
L= 1

OBJFCOORD
1
0 1 0 2

OBJACOORD
1
3 5

OBJBCOORD
7

FCOORD
1
1 0 1 1 3

ACOORD
3
0 0 9
1 0 1
2 2 -1

BCOORD
2
1 -4
2 6

HCOORD
1
0 1 1 0 2

DCOORD
1
0 1 1 8
`
