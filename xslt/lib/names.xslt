<?xml version="1.0" encoding="UTF-8"?>
<!-- Dotted names. -->
<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform">

  <!-- The full name of the class that is, or holds, the current element. -->
  <xsl:template name="full-name">
    <xsl:for-each select="ancestor::program/@within[. != '']">
      <xsl:value-of select="concat(., '.')"/>
    </xsl:for-each>
    <xsl:for-each select="ancestor-or-self::definition">
      <xsl:if test="position() > 1">.</xsl:if>
      <xsl:value-of select="@ident"/>
    </xsl:for-each>
  </xsl:template>
</xsl:stylesheet>
