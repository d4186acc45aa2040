<?xml version="1.0" encoding="UTF-8"?>
<!-- Prints equations and statements. -->
<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform">

  <xsl:template match="equation | algorithm"><xsl:apply-templates select="*"/></xsl:template>

  <xsl:template match="equ_equal | alg_assign">
    <!-- A bare `if` on the left would open an if-equation. -->
    <xsl:apply-templates select="*[1]">
      <xsl:with-param name="loosest" select="$range"/>
    </xsl:apply-templates>
    <xsl:choose>
      <xsl:when test="self::alg_assign"> := </xsl:when>
      <xsl:otherwise> = </xsl:otherwise>
    </xsl:choose>
    <xsl:apply-templates select="*[2]"/>
  </xsl:template>

  <xsl:template match="equ_connect">
    <xsl:text>connect(</xsl:text>
    <xsl:apply-templates select="*" mode="item"/>
    <xsl:text>)</xsl:text>
  </xsl:template>

  <xsl:template match="equ_call | alg_call"><xsl:call-template name="call"/></xsl:template>

  <xsl:template match="break | alg_break">break</xsl:template>

  <xsl:template match="alg_return">return</xsl:template>

  <!-- From here on, the keyword is the element's name without `equ_` or `alg_`. -->

  <xsl:template match="equ_if | equ_when | alg_if | alg_when">
    <xsl:value-of select="concat(substring(name(), 5), ' ')"/>
    <xsl:apply-templates select="*"/>
    <xsl:call-template name="end-of-block"/>
  </xsl:template>

  <xsl:template match="equ_elseif | equ_elsewhen | alg_elseif | alg_elsewhen">
    <xsl:call-template name="margin"/>
    <xsl:value-of select="concat(substring(name(), 5), ' ')"/>
    <xsl:apply-templates select="*"/>
  </xsl:template>

  <xsl:template match="equ_then | alg_then">
    <xsl:text> then&#10;</xsl:text>
    <xsl:apply-templates select="*" mode="line"/>
  </xsl:template>

  <xsl:template match="equ_else | alg_else">
    <xsl:call-template name="margin"/>
    <xsl:text>else&#10;</xsl:text>
    <xsl:apply-templates select="*" mode="line"/>
  </xsl:template>

  <xsl:template match="equ_for | alg_for | alg_while">
    <xsl:value-of select="concat(substring(name(), 5), ' ')"/>
    <xsl:apply-templates select="*[1]"/>
    <xsl:text> loop&#10;</xsl:text>
    <xsl:apply-templates select="*[position() > 1]" mode="line"/>
    <xsl:call-template name="end-of-block"/>
  </xsl:template>

  <xsl:template name="end-of-block">
    <xsl:call-template name="margin"/>
    <xsl:value-of select="concat('end ', substring(name(), 5))"/>
  </xsl:template>

  <xsl:template match="for_index">
    <xsl:value-of select="@ident"/>
    <xsl:if test="*"> in </xsl:if>
    <xsl:apply-templates select="*"/>
  </xsl:template>
</xsl:stylesheet>
