<?xml version="1.0" encoding="UTF-8"?>
<!-- Prints ModelicaXML as Modelica: the tokens of the source, freshly indented. See docs/xslt.md. -->
<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform">
  <xsl:include href="lib/classes.xslt"/>
  <xsl:include href="lib/modifications.xslt"/>
  <xsl:include href="lib/equations.xslt"/>
  <xsl:include href="lib/expressions.xslt"/>
  <xsl:include href="lib/text.xslt"/>

  <xsl:output method="text" encoding="UTF-8"/>

  <xsl:template match="/">
    <xsl:call-template name="require-version-1"/>
    <xsl:for-each select="program | modelica/program">
      <xsl:if test="position() > 1"><xsl:text>&#10;</xsl:text></xsl:if>
      <xsl:call-template name="decode">
        <xsl:with-param name="text"><xsl:apply-templates select="."/></xsl:with-param>
      </xsl:call-template>
    </xsl:for-each>
  </xsl:template>

  <!-- The older forms share most names with this one, and would come out wrong without notice. -->
  <xsl:template name="require-version-1">
    <xsl:if test="not(*/@version = '1')">
      <xsl:message terminate="yes">
        <xsl:text>this is not ModelicaXML version 1; convert it with `moxml to-xml`</xsl:text>
      </xsl:message>
    </xsl:if>
  </xsl:template>

  <xsl:template match="program">
    <xsl:if test="@within">
      <xsl:text>within</xsl:text>
      <xsl:if test="@within != ''"><xsl:value-of select="concat(' ', @within)"/></xsl:if>
      <xsl:text>;&#10;</xsl:text>
    </xsl:if>
    <xsl:apply-templates select="definition" mode="line"/>
  </xsl:template>
</xsl:stylesheet>
