<fix type="FIX" major="4" minor="4" servicepack="0">
  <header/>
  <trailer/>
  <messages>
    <message name="Paint" msgtype="U1" msgcat="app">
      <field name="Colour" required="Y"/>
    </message>
  </messages>
  <fields>
    <field number="5001" name="Colour" type="STRING" allowOtherValues="true">
      <value enum="1" description="Red"/>
      <value enum="2" description="Green"/>
    </field>
  </fields>
</fix>
