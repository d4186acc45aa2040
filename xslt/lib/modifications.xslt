<?xml version="1.0" encoding="UTF-8"?>
<!-- Prints modifications, descriptions and annotations. -->
<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform">

  <xsl:template name="arguments">
    <xsl:text>(</xsl:text>
    <xsl:apply-templates mode="item" select="*[self::element_modification
        or self::element_redeclaration or self::inheritance_modification]"/>
    <xsl:text>)</xsl:text>
  </xsl:template>

  <xsl:template match="*" mode="optional-arguments">
    <xsl:if test="element_modification or element_redeclaration or inheritance_modification
        or @parentheses > 0">
      <xsl:call-template name="arguments"/>
    </xsl:if>
  </xsl:template>

  <xsl:template match="modification_arguments">
    <xsl:call-template name="arguments"/>
    <xsl:apply-templates select="modification_equals | modification_assign"/>
  </xsl:template>

  <xsl:template match="modification_equals | modification_assign">
    <xsl:variable name="is-declared" select="parent::component or ../parent::component"/>
    <xsl:if test="$is-declared"><xsl:text> </xsl:text></xsl:if>
    <xsl:if test="self::modification_assign">:</xsl:if>
    <xsl:text>=</xsl:text>
    <xsl:if test="$is-declared"><xsl:text> </xsl:text></xsl:if>
    <xsl:apply-templates select="*"/>
  </xsl:template>

  <xsl:template match="element_modification">
    <xsl:apply-templates select="@each" mode="flag"/>
    <xsl:apply-templates select="@final" mode="flag"/>
    <xsl:apply-templates select="*[1]" mode="bare"/>
    <xsl:apply-templates select="*[position() > 1]"/>
  </xsl:template>

  <xsl:template match="element_redeclaration">
    <xsl:if test="not(@redeclare = 'false')">redeclare </xsl:if>
    <xsl:apply-templates select="@each" mode="flag"/>
    <xsl:apply-templates select="@final" mode="flag"/>
    <xsl:apply-templates select="@replaceable" mode="flag"/>
    <xsl:apply-templates select="*"/>
  </xsl:template>

  <xsl:template match="inheritance_modification">
    <xsl:text>break </xsl:text>
    <xsl:apply-templates select="*"/>
  </xsl:template>

  <xsl:template match="comment">
    <xsl:apply-templates select="string_comment"/>
    <xsl:apply-templates select="annotation" mode="trailing"/>
  </xsl:template>

  <xsl:template match="string_comment">
    <xsl:text> </xsl:text>
    <xsl:apply-templates select="*" mode="bare"/>
  </xsl:template>

  <xsl:template match="add_string" mode="bare">
    <xsl:apply-templates select="*[1]" mode="bare"/>
    <xsl:text> + </xsl:text>
    <xsl:apply-templates select="*[2]" mode="bare"/>
  </xsl:template>

  <!-- An annotation that is a member is often long, so each of its entries gets a line. -->
  <xsl:template match="annotation">
    <xsl:text>annotation (</xsl:text>
    <xsl:for-each select="*">
      <xsl:if test="position() > 1">,</xsl:if>
      <xsl:if test="last() > 1"><xsl:call-template name="continuation"/></xsl:if>
      <xsl:apply-templates select="."/>
    </xsl:for-each>
    <xsl:text>)</xsl:text>
  </xsl:template>

  <xsl:template match="annotation" mode="trailing">
    <xsl:call-template name="continuation"/>
    <xsl:text>annotation </xsl:text>
    <xsl:call-template name="arguments"/>
  </xsl:template>

  <xsl:template name="continuation">
    <xsl:text>&#10;  </xsl:text>
    <xsl:call-template name="margin"/>
  </xsl:template>
</xsl:stylesheet>
