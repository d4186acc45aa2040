<?xml version="1.0" encoding="UTF-8"?>
<!-- Strings and their escapes.

     Long text is halved, not walked: XSLT 1.0 loops by recursion, libxslt stops at 3,000 levels,
     and a Documentation string can hold more escapes than that. -->
<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform">

  <!-- Text up to this length is walked. -->
  <xsl:variable name="short-text" select="100"/>

  <!-- A Modelica string from the `value` of a literal. -->
  <xsl:template name="quote">
    <xsl:param name="text"/>
    <xsl:text>"</xsl:text>
    <xsl:call-template name="escape">
      <xsl:with-param name="text" select="string($text)"/>
    </xsl:call-template>
    <xsl:text>"</xsl:text>
  </xsl:template>

  <!-- Escapes each bare quote, and a backslash that would swallow the closing one. -->
  <xsl:template name="escape">
    <xsl:param name="text"/>
    <xsl:variable name="length" select="string-length($text)"/>
    <xsl:choose>
      <xsl:when test="not(contains($text, '&quot;') or substring($text, $length) = '\')">
        <xsl:value-of select="$text"/>
      </xsl:when>
      <xsl:when test="$length > $short-text">
        <xsl:variable name="cut">
          <xsl:call-template name="middle">
            <xsl:with-param name="text" select="$text"/>
          </xsl:call-template>
        </xsl:variable>
        <xsl:call-template name="escape">
          <xsl:with-param name="text" select="substring($text, 1, $cut)"/>
        </xsl:call-template>
        <xsl:call-template name="escape">
          <xsl:with-param name="text" select="substring($text, $cut + 1)"/>
        </xsl:call-template>
      </xsl:when>
      <xsl:otherwise>
        <xsl:variable name="plain"
            select="substring-before(translate($text, '&quot;', '\'), '\')"/>
        <xsl:variable name="rest" select="substring($text, string-length($plain) + 1)"/>
        <xsl:variable name="is-bare" select="starts-with($rest, '&quot;') or $rest = '\'"/>
        <xsl:variable name="taken" select="2 - number($is-bare)"/>
        <xsl:value-of select="$plain"/>
        <xsl:if test="$is-bare">\</xsl:if>
        <xsl:value-of select="substring($rest, 1, $taken)"/>
        <xsl:call-template name="escape">
          <xsl:with-param name="text" select="substring($rest, $taken + 1)"/>
        </xsl:call-template>
      </xsl:otherwise>
    </xsl:choose>
  </xsl:template>

  <!-- The text that a Modelica string stands for. An unknown escape stays as it is. -->
  <xsl:template name="unescape">
    <xsl:param name="text"/>
    <xsl:choose>
      <xsl:when test="not(contains($text, '\'))"><xsl:value-of select="$text"/></xsl:when>
      <xsl:when test="string-length($text) > $short-text">
        <xsl:variable name="cut">
          <xsl:call-template name="middle">
            <xsl:with-param name="text" select="$text"/>
          </xsl:call-template>
        </xsl:variable>
        <xsl:call-template name="unescape">
          <xsl:with-param name="text" select="substring($text, 1, $cut)"/>
        </xsl:call-template>
        <xsl:call-template name="unescape">
          <xsl:with-param name="text" select="substring($text, $cut + 1)"/>
        </xsl:call-template>
      </xsl:when>
      <xsl:otherwise>
        <xsl:variable name="rest" select="substring-after($text, '\')"/>
        <xsl:variable name="letter" select="substring($rest, 1, 1)"/>
        <xsl:value-of select="substring-before($text, '\')"/>
        <xsl:choose>
          <xsl:when test="$letter and (contains('\&quot;?ntrabfv', $letter) or $letter = &quot;'&quot;)">
            <!-- XML cannot hold the last four, so they become spaces. -->
            <xsl:value-of select="translate($letter, 'ntrabfv', '&#10;&#9;&#13;    ')"/>
          </xsl:when>
          <xsl:otherwise><xsl:value-of select="concat('\', $letter)"/></xsl:otherwise>
        </xsl:choose>
        <xsl:call-template name="unescape">
          <xsl:with-param name="text" select="substring($rest, 2)"/>
        </xsl:call-template>
      </xsl:otherwise>
    </xsl:choose>
  </xsl:template>

  <!-- The length of a first half that does not end inside an escape. -->
  <xsl:template name="middle">
    <xsl:param name="text"/>
    <xsl:variable name="half" select="floor(string-length($text) div 2)"/>
    <xsl:variable name="backslashes">
      <xsl:call-template name="count-final-backslashes">
        <xsl:with-param name="text" select="substring($text, 1, $half)"/>
      </xsl:call-template>
    </xsl:variable>
    <xsl:value-of select="$half - $backslashes mod 2"/>
  </xsl:template>

  <xsl:template name="count-final-backslashes">
    <xsl:param name="text"/>
    <xsl:param name="count" select="0"/>
    <xsl:variable name="length" select="string-length($text)"/>
    <xsl:variable name="half" select="floor($length div 2)"/>
    <xsl:choose>
      <xsl:when test="substring($text, $length) != '\'"><xsl:value-of select="$count"/></xsl:when>
      <xsl:when test="translate(substring($text, $half + 1), '\', '') = ''">
        <xsl:call-template name="count-final-backslashes">
          <xsl:with-param name="text" select="substring($text, 1, $half)"/>
          <xsl:with-param name="count" select="$count + $length - $half"/>
        </xsl:call-template>
      </xsl:when>
      <xsl:otherwise>
        <xsl:call-template name="count-final-backslashes">
          <xsl:with-param name="text" select="substring($text, $half + 1)"/>
          <xsl:with-param name="count" select="$count"/>
        </xsl:call-template>
      </xsl:otherwise>
    </xsl:choose>
  </xsl:template>

  <!-- Undoes the format's own escape. Of the characters it covers, XSLT 1.0 can print only ␛. -->
  <xsl:template name="decode">
    <xsl:param name="text"/>
    <xsl:if test="contains($text, '␛00') or contains($text, '␛FFF')">
      <xsl:message>warning: XSLT 1.0 cannot print a control character, so it stays as ␛XXXX</xsl:message>
    </xsl:if>
    <xsl:call-template name="replace">
      <xsl:with-param name="text" select="string($text)"/>
      <xsl:with-param name="from" select="'␛241B'"/>
      <xsl:with-param name="to" select="'␛'"/>
    </xsl:call-template>
  </xsl:template>

  <!-- `from` must not be able to overlap itself. -->
  <xsl:template name="replace">
    <xsl:param name="text"/>
    <xsl:param name="from"/>
    <xsl:param name="to"/>
    <xsl:choose>
      <xsl:when test="not(contains($text, $from))"><xsl:value-of select="$text"/></xsl:when>
      <xsl:when test="$text = $from"><xsl:value-of select="$to"/></xsl:when>
      <xsl:otherwise>
        <xsl:variable name="size" select="string-length($from)"/>
        <xsl:variable name="half" select="floor(string-length($text) div 2)"/>
        <!-- A match that lies across the middle moves the cut to one of its ends. -->
        <xsl:variable name="before" select="substring($text, 1, $half - $size + 1)"/>
        <xsl:variable name="around" select="substring($text, $half - $size + 2, 2 * $size - 2)"/>
        <xsl:variable name="start"
            select="string-length($before) + string-length(substring-before($around, $from))"/>
        <xsl:variable name="cut">
          <xsl:choose>
            <xsl:when test="not(contains($around, $from))"><xsl:value-of select="$half"/></xsl:when>
            <xsl:when test="$start = 0"><xsl:value-of select="$size"/></xsl:when>
            <xsl:otherwise><xsl:value-of select="$start"/></xsl:otherwise>
          </xsl:choose>
        </xsl:variable>
        <xsl:call-template name="replace">
          <xsl:with-param name="text" select="substring($text, 1, $cut)"/>
          <xsl:with-param name="from" select="$from"/>
          <xsl:with-param name="to" select="$to"/>
        </xsl:call-template>
        <xsl:call-template name="replace">
          <xsl:with-param name="text" select="substring($text, $cut + 1)"/>
          <xsl:with-param name="from" select="$from"/>
          <xsl:with-param name="to" select="$to"/>
        </xsl:call-template>
      </xsl:otherwise>
    </xsl:choose>
  </xsl:template>

  <xsl:template name="repeat">
    <xsl:param name="text"/>
    <xsl:param name="count"/>
    <xsl:if test="$count mod 2 = 1"><xsl:value-of select="$text"/></xsl:if>
    <xsl:if test="$count > 1">
      <xsl:call-template name="repeat">
        <xsl:with-param name="text" select="concat($text, $text)"/>
        <xsl:with-param name="count" select="floor($count div 2)"/>
      </xsl:call-template>
    </xsl:if>
  </xsl:template>
</xsl:stylesheet>
