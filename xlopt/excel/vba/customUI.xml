<?xml version="1.0" encoding="UTF-8" standalone="yes"?>
<customUI xmlns="http://schemas.microsoft.com/office/2006/01/customui">
  <ribbon>
    <tabs>
      <tab id="xloptTab" label="xlopt">
        <group id="xloptPlan" label="Plan">
          <button id="xloptOptimize" label="Optimize" size="large" imageMso="MacroPlay" tag="optimize()" onAction="XloptOnAction"
                  supertip="Find the most profitable assortment, prices and orders for this workbook."/>
          <button id="xloptCheck" label="Check inputs" size="large" imageMso="Spelling" tag="check()" onAction="XloptOnAction"
                  supertip="Look for problems in the input, without solving."/>
          <menu id="xloptNew" label="New workbook" size="large" imageMso="FileNew"
                supertip="Start from a template. The file goes into your Documents folder.">
            <button id="xloptNewDiscount" label="Quantity discounts" tag="new('quantity-discount')" onAction="XloptOnAction"/>
            <button id="xloptNewTruckload" label="Truckload freight" tag="new('truckload')" onAction="XloptOnAction"/>
            <button id="xloptNewCombined" label="Combined, with every term and rule" tag="new('combined')" onAction="XloptOnAction"/>
            <button id="xloptNewSurvey" label="A survey" tag="new('survey')" onAction="XloptOnAction"/>
            <button id="xloptNewSales" label="A sales history" tag="new('sales')" onAction="XloptOnAction"/>
            <button id="xloptNewStock" label="Stock and deliveries" tag="new('stock')" onAction="XloptOnAction"/>
          </menu>
        </group>
      </tab>
    </tabs>
  </ribbon>
</customUI>
