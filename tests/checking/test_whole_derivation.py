"""The whole way from (1) to (22), as a student writes it, and with a mistake in each line."""
# ruff: noqa: E501 (each line of a working stays on one line)

import re

import pytest

from powerinv_sym import check_steps

pytestmark = pytest.mark.slow

# In each line that is checked, <<right|wrong>> marks where a mistake is planted.
PLAIN = """
First the level, from (1).
I(t) = (m-i+1)D - integrate(r (y - (i-1)tau)^((1-n)/n)/(n tau^((1-n)/n)), (y, (i-1)tau, <<t|i tau>>))
let u = y - (i-1)tau
= (m-i+1)D - r/(n tau^((1-n)/n)) integrate(u^(1/n - 1), (u, 0, <<t - (i-1)tau|t>>))
= (m-i+1)D - r/(n tau^((1-n)/n)) [<<n|1/n>> u^(1/n)]_0^(t - (i-1)tau)
= (m-i+1)D - D ((t - (i-1)tau)/tau)^(<<1/n|n>>)
The stock is the sum of the areas.
I_1(k, m) = (1/T) sum(integrate(I_i(t), (t, (i-1)tau, i tau)), (i, 1, <<m|m+1>>))
= (1/T) sum((m-i+1)D tau - D tau <<n|1>>/(n+1), (i, 1, m))
= (D tau/T) (m(m<<+|->>1)/2 - mn/(n+1))
= (mD/k) (m(n+1) + 1 <<-|+>> n)/(2(n+1))
I_2(k, m) = (1/T) sum(integrate(-I_i(t), (t, (i-1)tau, i tau)), (i, <<m+1|m>>, k))
= (D/k) sum(i - m <<-|+>> 1/(n+1), (i, m+1, k))
= ((k-m)D/k) ((k-m)(n+1) + n - 1)/(<<2|4>>(n+1))
C(k, m) = h I_1(k, m) + w I_2(k, m) + A/<<T|k>>
= (h+w)(mD/k)(m(n+1)+1-n)/(2(n+1)) + wD((k-<<2|3>>m)(n+1)+n-1)/(2(n+1)) + A/(k tau)
dC/dm = (h+w)mD/k + (h+w)D(1-n)/(2k(n+1)) <<-|+>> wD
dC/dk = -(h+w)(mD/k^2)(m(n+1)+1-n)/(2(n+1)) + wD/2 <<-|+>> A/(k^2 tau)
set dC/dm = 0
(h+w)m + (h+w)(1-n)/(2(n+1)) = <<k|2k>>w
m = kw/(h+w) <<-|+>> (1-n)/(2(n+1))
set dC/dk = 0
hwD k^2/(2(h+w)) + (h+w)D(1-n)^2/(<<8|4>>(n+1)^2) = A/tau
k^2 = 2A(h+w)/(hw tau D) <<-|+>> (h+w)^2(1-n)^2/(4hw(n+1)^2)
k = sqrt(<<2|3>>A(h+w)/(hw tau D) - (h+w)^2(1-n)^2/(4hw(n+1)^2))
m_0 = k_0 w/(h+w) <<-|+>> (1-n)/(2(n+1))
= sqrt(2Aw/(h tau (h+w)D) - w(1-n)^2/(<<4|5>>h(n+1)^2)) - (1-n)/(2(n+1))
C_0 = sqrt(hwD/(h+w) (<<2|3>>A/tau - (h+w)D(1-n)^2/(4(n+1)^2)))
given 2A(h+w)/(hw tau D) - (h+w)^2(1-n)^2/(4hw(n+1)^2) > 0
2A/(tau D) <<>|<>> (h+w)(1-n)^2/(4(n+1)^2)
<<8|4>>A(n+1)^2 > (h+w)D tau (1-n)^2
"""

LATEX = r"""
\text{First the level, from (1).}
I(t) &= (m-i+1)D - \int_{(i-1)\tau}^{<<t|i\tau>>} \frac{r[y-(i-1)\tau]^{(1-n)/n}}{n\tau^{(1-n)/n}}\,dy
\text{let } u &= y - (i-1)\tau
&= (m-i+1)D - \frac{r}{n\tau^{(1-n)/n}} \int_0^{<<t-(i-1)\tau|t>>} u^{1/n-1}\,du
&= (m-i+1)D - \frac{r}{n\tau^{(1-n)/n}} \left[<<n|2n>> u^{1/n}\right]_0^{t-(i-1)\tau}
&= (m-i+1)D - D\left(\frac{t-(i-1)\tau}{\tau}\right)^{<<1/n|n>>}
I_1(k,m) &= \frac{1}{T}\sum_{i=1}^{<<m|m+1>>} \int_{(i-1)\tau}^{i\tau} I_i(t)\,dt
&= \frac{1}{T}\sum_{i=1}^{m} \left((m-i+1)D\tau - \frac{<<n|2>>D\tau}{n+1}\right)
&= \frac{mD}{k}\left(\frac{m(n+1)+1<<-|+>>n}{2(n+1)}\right) && \text{which is (6)}
I_2(k,m) &= \frac{1}{T}\sum_{i=<<m+1|m>>}^{k} \int_{(i-1)\tau}^{i\tau} [-I_i(t)]\,dt
&= \frac{(k-m)D}{k}\left(\frac{(k-m)(n+1)+n-1}{<<2|4>>(n+1)}\right)
C(k,m) &= h I_1(k,m) + w I_2(k,m) + \frac{A}{<<T|k>>}
&= (h+w)\frac{mD}{k}\frac{m(n+1)+1-n}{2(n+1)} + wD\frac{(k-<<2|3>>m)(n+1)+n-1}{2(n+1)} + \frac{A}{T}
\frac{\partial C}{\partial m} &= \frac{(h+w)mD}{k} + \frac{(h+w)D(1-n)}{2k(n+1)} <<-|+>> wD
\frac{\partial C}{\partial k} &= -\frac{(h+w)mD}{k^2}\frac{m(n+1)+1-n}{2(n+1)} + \frac{wD}{<<2|3>>} - \frac{A}{kT}
\frac{\partial C}{\partial m} &= 0
m &= \frac{kw}{h+w} <<-|+>> \frac{1-n}{2(n+1)}
\frac{\partial C}{\partial k} &= 0
k^2 &= \frac{2A(h+w)}{hw\tau D} <<-|+>> \frac{(h+w)^2(1-n)^2}{4hw(n+1)^2}
k_0 &= \sqrt{\frac{<<2|3>>A(h+w)}{hw\tau D} - \frac{(h+w)^2(1-n)^2}{4hw(n+1)^2}}
m_0 &= \sqrt{\frac{2Aw}{h\tau(h+w)D} - \frac{w(1-n)^2}{<<4|5>>h(n+1)^2}} - \frac{1-n}{2(n+1)}
C_0 &= \sqrt{\frac{hwD}{h+w}\left[\frac{<<2|3>>A}{\tau} - \frac{(h+w)D(1-n)^2}{4(n+1)^2}\right]}
\text{given } \frac{2A}{\tau} &> \frac{(h+w)D(1-n)^2}{4(n+1)^2}
<<8|4>>A(n+1)^2 &> (h+w)D\tau(1-n)^2
"""

SCRIPTS = {"plain": PLAIN.strip().splitlines(), "latex": LATEX.strip().splitlines()}
CHOICE = re.compile(r"<<(.*?)\|(.*?)>>")
PLANTED = [
    (name, number)
    for name, lines in SCRIPTS.items()
    for number, line in enumerate(lines, 1)
    if CHOICE.search(line)
]


def written(name, wrong_line=None):
    """The text, with one line wrong. It stops a line after that, to keep the tests quick."""
    lines = SCRIPTS[name][: wrong_line + 1 if wrong_line else None]
    lines = [
        CHOICE.sub(r"\2" if number == wrong_line else r"\1", line)
        for number, line in enumerate(lines, 1)
    ]
    if name == "plain":
        return "\n".join(lines)
    return "\\begin{align}\n" + " \\\\\n".join(lines) + "\n\\end{align}"


@pytest.mark.parametrize("name", SCRIPTS)
def test_every_line_is_decided(name):
    working = check_steps(written(name))
    assert working, working
    proved = {step.line for step in working.steps if step.verdict == "holds"}
    assert proved == {number for script, number in PLANTED if script == name}


@pytest.mark.parametrize(("name", "number"), PLANTED)
def test_a_mistake_planted_in_any_line_is_found_there(name, number):
    working = check_steps(written(name, number))
    assert working.first_wrong == number, working
